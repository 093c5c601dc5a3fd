"""Read times of a server whose clients watch a solve and browse meanwhile.

    python benchmarks/load.py [--clients 50] [--seconds 30] [--layer FILE --spec SPEC.json]

It starts a server of its own on loopback, with SQLite in a temporary folder, unless
DEMARCA_DATABASE_URL and DEMARCA_REDIS_URL name empty ones. The peer is a lone client, no solve.
"""

import argparse
import json
import os
import random
import secrets
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException, HTTPResponse
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import psutil

MEAN_PAUSE_SECONDS = 1.0
PATIENCE_SECONDS = 900
SAMPLE = "synthetic-state"


@dataclass
class Tally:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)


class Reader:
    """One connection. It uses http.client, as httpx would take as much CPU as the server does."""

    def __init__(self, api: httpx.Client, tally: Tally) -> None:
        self._connection = HTTPConnection(api.base_url.host, api.base_url.port, timeout=60)
        self._headers = {"authorization": api.headers["authorization"], "accept-encoding": "gzip"}
        self.tally = tally

    def open(self, path: str) -> HTTPResponse:
        self._connection.request("GET", f"/api/v1{path}", headers=self._headers)
        response = self._connection.getresponse()
        if response.status != 200:
            raise HTTPException(response.status)
        return response

    def read(self, name: str, path: str) -> None:
        began = time.perf_counter()
        try:
            self.open(path).read()
        except (OSError, HTTPException) as error:
            self.tally.errors.append(f"{name}: {error!r}")
            self._connection.close()
        self.tally.seconds[name].append(time.perf_counter() - began)


@contextmanager
def server() -> Iterator[tuple[httpx.Client, psutil.Process]]:
    """A server with accounts, and a client that holds a new user's API token."""
    demarca = [sys.executable, "-c", "from demarca.cli.app import main; main()"]
    name, password = secrets.token_hex(4), secrets.token_hex()
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"DEMARCA_DATA_DIR": folder, "DEMARCA_ACCOUNTS": "true"}
        options: dict[str, Any] = {"env": settings, "stdout": subprocess.PIPE, "text": True}
        subprocess.run([*demarca, "users", "add", name], input=password, check=True, **options)
        serve = [*demarca, "serve", "--host", "127.0.0.1", "--port", "0"]
        with subprocess.Popen(serve, **options) as process:
            try:
                assert process.stdout
                url = process.stdout.readline().split()[-1] + "/api/v1"
                with httpx.Client(base_url=url, timeout=PATIENCE_SECONDS, trust_env=False) as api:
                    session = api.post("/session", json={"name": name, "password": password}).json()
                    csrf = {"x-csrf-token": session["csrf_token"]}
                    token = api.post("/tokens", json={"name": "load"}, headers=csrf).json()
                    api.headers["authorization"] = f"Bearer {token['secret']}"
                    yield api, psutil.Process(process.pid)
            finally:
                process.terminate()


def finished(client: httpx.Client, path: str, body: dict[str, Any]) -> dict[str, Any]:
    job = client.post(path, json=body).raise_for_status().json()
    client.get(f"/jobs/{job['id']}/events")  # ends with the job
    job = client.get(f"/jobs/{job['id']}").json()
    if job["state"] != "done":
        sys.exit(job["message"])
    return job


def prepare(
    client: httpx.Client, options: argparse.Namespace
) -> tuple[dict[str, Any], dict[str, str]]:
    """The request of a solve, and the pages to browse on a layer that has ten plans."""
    source = {"sample": SAMPLE}
    spec = next(each["spec"] for each in client.get("/samples").json() if each["key"] == SAMPLE)
    if options.layer:
        files = {"files": (options.layer.name, options.layer.read_bytes())}
        source = {"upload_id": client.post("/uploads", files=files).json()["id"]}
        spec = json.loads(options.spec.read_text())
    layer = finished(client, "/layers", source)["new_layer_id"]
    request = {"kind": "solve", "layer_id": layer, "spec": spec | {"time_limit": 3}}
    job = finished(client, "/jobs", request)
    [plan] = job["plan_ids"]
    frame = next(e for e in client.get(f"/jobs/{job['id']}/history").json() if e["type"] == "plan")
    for _ in range(9):
        client.post(f"/plans/{plan}/duplicate", json={})
    return request, {
        "layers": "/layers",
        "layer": f"/layers/{layer}",
        "geometry": f"/layers/{layer}/geometry",
        "column": f"/layers/{layer}/values?column={spec['columns']['population']}",
        "jobs": f"/jobs?layer_id={layer}",
        "plans": f"/plans?layer_id={layer}",
        "plan": f"/plans/{plan}",
        "scorecard": f"/plans/{plan}/scorecard",
        "frame": f"/jobs/{job['id']}/frames/{frame['sequence']}",
    }


def watch(stream: Reader, frames: Reader, job: str, seed: int) -> None:
    """As the page does: fetch the newest frame whenever the stream has caught up."""
    time.sleep(random.Random(seed).uniform(0, 2 * MEAN_PAUSE_SECONDS))
    newest = state = None
    for line in stream.open(f"/jobs/{job}/events"):
        event: Any = json.loads(line[5:]) if line.startswith(b"data:") else {"type": None}
        if event["type"] == "plan":
            newest = event["sequence"]
        elif event["type"] == "state":
            if newest:
                frames.read("frame", f"/jobs/{job}/frames/{newest}")
            newest, state = None, event["job"]["state"]
    if state != "done":
        stream.tally.errors.append(f"events: the stream ended with the job {state}")


def browse(reader: Reader, pages: dict[str, str], seconds: float, seed: int) -> None:
    dice, end = random.Random(seed), time.monotonic() + seconds
    while time.monotonic() < end:
        time.sleep(dice.uniform(0, 2 * MEAN_PAUSE_SECONDS))
        reader.read(*dice.choice(list(pages.items())))


def crowd(api: httpx.Client, pages: dict[str, str], job: str, options: argparse.Namespace) -> Tally:
    tally = Tally()
    tasks = []
    with ThreadPoolExecutor(2 * options.clients) as pool:
        for seed in range(options.clients):
            stream, frames, reader = (Reader(api, tally) for _ in range(3))
            tasks.append(pool.submit(watch, stream, frames, job, seed))
            tasks.append(pool.submit(browse, reader, pages, options.seconds, seed))
    tally.errors += [repr(task.exception()) for task in tasks if task.exception()]
    return tally


def report(idle: Tally, busy: Tally) -> None:
    for tally in (idle, busy):
        tally.seconds["all"] = [each for times in tally.seconds.values() for each in times]
    print(f"{'read':<10} {'count':>6} {'median ms':>10} {'p95 ms':>8} {'idle p95':>9} {'ratio':>6}")
    for name, times in sorted(busy.seconds.items(), key=lambda item: (item[0] == "all", item[0])):
        median, slow = np.percentile(times, [50, 95]) * 1000
        peer = np.percentile(idle.seconds[name], 95) * 1000
        beside = f"{peer:>9.1f} {slow / peer:>6.1f}"
        print(f"{name:<10} {len(times):>6} {median:>10.0f} {slow:>8.0f} {beside}")
    print(f"{len(idle.errors + busy.errors)} errors", *(idle.errors + busy.errors)[:5], sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="Read times of a server during a solve.")
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--layer", type=Path, help="by default the synthetic state")
    parser.add_argument("--spec", type=Path)
    options = parser.parse_args()
    if bool(options.layer) != bool(options.spec):
        parser.error("--layer and --spec go together")
    with server() as (api, process):
        request, pages = prepare(api, options)
        before = sum(process.cpu_times()[:2])
        lone = Reader(api, idle := Tally())
        for name, path in list(pages.items()) * 20:
            lone.read(name, path)
        request["spec"] |= {"time_limit": options.seconds, "seed": 1}
        job = api.post("/jobs", json=request).raise_for_status().json()["id"]
        busy = crowd(api, pages, job, options)
        spent = sum(process.cpu_times()[:2]) - before
    report(idle, busy)
    reads = len(idle.seconds["all"]) + len(busy.seconds["all"])
    print(f"{1000 * spent / reads:.1f} ms of the server's CPU time a read")
    sys.exit(bool(idle.errors or busy.errors))


if __name__ == "__main__":
    main()
