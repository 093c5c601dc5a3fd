"""Read times of a server whose clients watch a solve and browse meanwhile.

    python benchmarks/load.py [--clients 50] [--seconds 30] [--layer FILE --spec SPEC.json]

It starts a server of its own on loopback, with SQLite in a temporary folder, unless
DEMARCA_DATABASE_URL and DEMARCA_REDIS_URL name empty ones. The peer is a lone client, no solve.
"""

import argparse
import asyncio
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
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

    async def read(self, client: httpx.AsyncClient, name: str, path: str) -> None:
        began = time.perf_counter()
        try:
            async with client.stream("GET", path) as response:
                async for _ in response.raise_for_status().aiter_raw():
                    pass
        except httpx.HTTPError as error:
            self.errors.append(f"{name}: {error!r}")
        self.seconds[name].append(time.perf_counter() - began)


@contextmanager
def server() -> Iterator[tuple[str, psutil.Process]]:
    command = [sys.executable, "-c", "from demarca.cli.app import main; main()", "serve"]
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"DEMARCA_DATA_DIR": folder, "DEMARCA_ACCOUNTS": "false"}
        address = ["--host", "127.0.0.1", "--port", "0"]
        with subprocess.Popen(
            [*command, *address], env=settings, stdout=subprocess.PIPE
        ) as process:
            try:
                assert process.stdout
                url = process.stdout.readline().split()[-1].decode()
                yield f"{url}/api/v1", psutil.Process(process.pid)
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
    [plan] = finished(client, "/jobs", request)["plan_ids"]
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
    }


async def watch(client: httpx.AsyncClient, tally: Tally, job: str) -> None:
    """As the page does: fetch the newest frame whenever the stream has caught up."""
    newest = None
    try:
        async with client.stream("GET", f"/jobs/{job}/events") as response:
            async for line in response.raise_for_status().aiter_lines():
                event = json.loads(line[5:]) if line.startswith("data:") else {"type": None}
                if event["type"] == "plan":
                    newest = event["sequence"]
                elif event["type"] == "state" and newest:
                    await tally.read(client, "frame", f"/jobs/{job}/frames/{newest}")
                    newest = None
    except httpx.HTTPError as error:
        tally.errors.append(f"events: {error!r}")


async def visit(
    url: str, tally: Tally, pages: dict[str, str], job: str, seed: int, seconds: float
) -> None:
    dice, end = random.Random(seed), time.monotonic() + seconds
    # Plain HTTP needs no certificates, and loading them for each client would stall the others.
    async with httpx.AsyncClient(base_url=url, timeout=60, trust_env=False, verify=False) as client:
        watching = asyncio.create_task(watch(client, tally, job))
        while time.monotonic() < end:
            await asyncio.sleep(dice.uniform(0, 2 * MEAN_PAUSE_SECONDS))
            await tally.read(client, *dice.choice(list(pages.items())))
        await asyncio.wait_for(watching, PATIENCE_SECONDS)


async def measure(
    url: str, pages: dict[str, str], request: dict[str, Any], options: argparse.Namespace
) -> tuple[Tally, Tally]:
    idle, busy = Tally(), Tally()
    async with httpx.AsyncClient(base_url=url, timeout=60, trust_env=False) as client:
        for name, path in list(pages.items()) * 20:
            await idle.read(client, name, path)
        request["spec"] |= {"time_limit": options.seconds, "seed": 1}
        job = (await client.post("/jobs", json=request)).raise_for_status().json()["id"]
    visits = (
        visit(url, busy, pages, job, seed, options.seconds) for seed in range(options.clients)
    )
    await asyncio.gather(*visits)
    return idle, busy


def report(idle: Tally, busy: Tally) -> None:
    for tally in (idle, busy):
        tally.seconds["all"] = [each for times in tally.seconds.values() for each in times]
    print(f"{'read':<10} {'count':>6} {'median ms':>10} {'p95 ms':>8} {'idle p95':>9} {'ratio':>6}")
    for name, times in sorted(busy.seconds.items(), key=lambda item: (item[0] == "all", item[0])):
        median, slow = np.percentile(times, [50, 95]) * 1000
        peer = np.percentile(idle.seconds.get(name, [np.nan]), 95) * 1000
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
    with server() as (url, process):
        with httpx.Client(base_url=url, timeout=PATIENCE_SECONDS, trust_env=False) as client:
            request, pages = prepare(client, options)
        before = sum(process.cpu_times()[:2])
        idle, busy = asyncio.run(measure(url, pages, request, options))
        spent = sum(process.cpu_times()[:2]) - before
    report(idle, busy)
    reads = len(idle.seconds["all"]) + len(busy.seconds["all"])
    print(f"{1000 * spent / reads:.1f} ms of the server's CPU time a read")
    sys.exit(bool(idle.errors or busy.errors))


if __name__ == "__main__":
    main()
