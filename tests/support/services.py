"""Real PostgreSQL and Redis servers, started on loopback in temporary folders."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import redis

from tests.support.servers import PATIENCE, wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _find(program):
    # Debian keeps PostgreSQL's programs off the PATH.
    folders = [os.environ["PATH"], *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    found = shutil.which(program, path=os.pathsep.join(folders))
    assert found, f"These tests need {program}. Install PostgreSQL and Redis."
    return found


class Postgres:
    def __init__(self):
        self._folder, self._port = Path(tempfile.mkdtemp(prefix="demarca-pg-")), free_port()
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if getattr(os, "geteuid", lambda: 1)() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "--username=demarca", "--auth=trust", "--encoding=UTF8", "--no-sync")
        self.start()

    def start(self):
        options = f"-p {self._port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off"
        self._run("pg_ctl", "start", "-w", "-t", "300", "-o", options, "-l", self._folder / "log")

    def stop(self):
        self._run("pg_ctl", "stop", "-w", "-t", "300", "-m", "fast")

    def close(self):
        self.stop()
        shutil.rmtree(self._folder)

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://demarca@127.0.0.1:{self._port}/{name}"

    def _run(self, program, *arguments):
        command = [_find(program), "-D", self._folder / "data", *arguments]
        done = subprocess.run(
            command, user=self._user, cwd=self._folder, capture_output=True, timeout=PATIENCE
        )
        assert done.returncode == 0, done.stderr.decode()


class Redis:
    """It saves nothing, so a restart leaves it empty."""

    def __init__(self):
        self._folder, self._port = tempfile.mkdtemp(prefix="demarca-redis-"), free_port()
        self._databases = iter(range(256))
        self.start()

    def start(self):
        options = ["--port", str(self._port), "--bind", "127.0.0.1", "--save", ""]
        options += ["--databases", "256", "--dir", self._folder]
        self._process = subprocess.Popen(
            [_find("redis-server"), *options], stdout=subprocess.DEVNULL
        )
        wait_for(self._answers)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def close(self):
        self.stop()
        shutil.rmtree(self._folder)

    def new_database(self):
        return f"redis://127.0.0.1:{self._port}/{next(self._databases)}"

    def _answers(self):
        assert self._process.poll() is None, "redis-server did not start"
        try:
            with redis.Redis("127.0.0.1", self._port, retry=None) as client:
                return client.ping()
        except redis.ConnectionError:
            return False
