"""Run each solver in a process of its own, on one core, and watch its CPU time and memory."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from tempfile import TemporaryDirectory

import psutil

from benchmarks.districting.runs import Run

_ROOT = Path(__file__).parents[2]
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
_GRACE_SECONDS = 1.0
_CAN_PIN = hasattr(psutil.Process, "cpu_affinity")  # macOS cannot


def run_all(runs: list[Run], jobs: int) -> Iterator[Run]:
    cores: SimpleQueue[int] = SimpleQueue()
    allowed = (psutil.Process().cpu_affinity() if _CAN_PIN else list(range(jobs)))[:jobs]
    for core in allowed:
        cores.put(core)

    def on_a_free_core(run: Run) -> Run:
        core = cores.get()
        try:
            return measure(run, core)
        finally:
            cores.put(core)

    with ThreadPoolExecutor(len(allowed)) as pool:
        yield from pool.map(on_a_free_core, runs)


def measure(run: Run, core: int | None = None) -> Run:
    with TemporaryDirectory() as folder, Path(folder, "errors").open("w+") as errors:
        log = Path(folder, "log")
        process = psutil.Popen(
            [sys.executable, "-m", "benchmarks.districting.child", log],
            cwd=_ROOT,
            env=os.environ | _ONE_THREAD,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        if _CAN_PIN and core is not None:
            process.cpu_affinity([core])
        process.stdin.write(run.model_dump_json().encode())
        process.stdin.close()
        peak, overran = _watch(process, log, run.budget)
        lines = log.read_text(encoding="utf-8").splitlines() if log.exists() else []
        errors.seek(0)
        last_words = errors.read().strip().rpartition("\n")[2]
    events = [json.loads(line) for line in lines if line.endswith("]")]
    traces = {
        name: [(at, value) for kind, at, value in events if kind == name and at <= run.budget]
        for name in ("plans", "bounds")
    }
    crashed = process.returncode != 0 and not overran
    return run.model_copy(
        update=traces
        | {
            "cpu_seconds": run.budget if overran else events[-1][1] if events else 0.0,
            "peak_megabytes": peak / 2**20,
            "failure": f"exit {process.returncode}: {last_words}" if crashed else None,
        }
    )


def _watch(process: psutil.Popen, log: Path, budget: float) -> tuple[int, bool]:
    """Its peak resident bytes, and whether it had to be killed for running past its budget."""
    peak, began = 0, None
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, process.memory_info().rss)
            used = sum(process.cpu_times()[:2])
            began = used if began is None and log.exists() else began
            if began is not None and used - began > 1.1 * budget + _GRACE_SECONDS:
                process.kill()
                process.wait()
                return peak, True
        time.sleep(0.05)
    return peak, False
