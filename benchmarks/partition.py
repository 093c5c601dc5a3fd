"""Compare the set-partitioning back ends on a folder of OR-Library files.

    python benchmarks/partition.py FOLDER [--seconds 20] [--plain]

Times are CPU seconds without reading the file. `--plain` adds SCIP and HiGHS with their default
settings on the whole problem, without this project's reduction and cores.
"""

import argparse
import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import highspy
import numpy as np
import pyscipopt

from demarca.clustering.set_partitioning import (
    Backend,
    PartitionProblem,
    relaxation,
    solve_partition,
)
from demarca.clustering.set_partitioning.or_library import read_or_library

BACKENDS: tuple[Backend, ...] = ("auto", "marsten", "scip", "highs")
SHIFT = 0.1


def ours(backend: Backend, problem: PartitionProblem, seconds: float) -> float | None:
    end = time.process_time() + seconds
    result = solve_partition(
        problem, backend=backend, should_stop=lambda: time.process_time() > end
    )
    return result.bound if result.status == "optimal" else None


def plain_highs(problem: PartitionProblem, seconds: float) -> float | None:
    end, count = time.process_time() + seconds, problem.column_count
    matrix, lower, upper = problem.constraints()
    program = relaxation.new_program(lower, upper)
    relaxation.add_columns(program, problem.costs, matrix, upper=1.0)
    program.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    program.setOptionValue("mip_rel_gap", 0.0)
    # Its own limit is wall-clock time, and only serves to end a presolve, which ignores the hook.
    program.setOptionValue("time_limit", 4.0 * seconds)
    program.cbMipInterrupt.subscribe(lambda event: event.interrupt(time.process_time() > end))
    program.run()
    proven = program.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return program.getObjectiveValue() if proven and time.process_time() <= end else None


def plain_scip(problem: PartitionProblem, seconds: float) -> float | None:
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"timing/clocktype": 1, "limits/time": seconds})
    chosen = [model.addVar(vtype="B", obj=cost) for cost in problem.costs]
    for columns in problem.cover.tolil().rows:
        model.addCons(pyscipopt.quicksum(chosen[column] for column in columns) == 1)
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=20, help="the limit for each run")
    parser.add_argument("--plain", action="store_true")
    arguments = parser.parse_args()
    solvers: dict[str, Callable[[PartitionProblem, float], float | None]]
    solvers = {backend: partial(ours, backend) for backend in BACKENDS}
    if arguments.plain:
        solvers |= {"plain scip": plain_scip, "plain highs": plain_highs}
    times: dict[str, list[float]] = {name: [] for name in solvers}
    proven = dict.fromkeys(solvers, 0)
    print(f"{'':10}", *(f"{name:>12}" for name in solvers))
    for path in sorted(arguments.folder.glob("*.txt")):
        problem, optima, cells = read_or_library(path), set(), []
        for name, solver in solvers.items():
            started = time.process_time()
            optimum = solver(problem, arguments.seconds)
            times[name].append(min(time.process_time() - started, arguments.seconds))
            cells.append("unproven" if optimum is None else f"{times[name][-1]:.2f}")
            if optimum is not None:
                proven[name] += 1
                optima.add(round(optimum, 3))
        print(f"{path.stem:10}", *(f"{cell:>12}" for cell in cells), flush=True)
        if len(optima) > 1:
            raise SystemExit(f"The solvers disagree on {path.name}: {sorted(optima)}")
    means = {
        name: math.exp(np.log(np.add(spent, SHIFT)).mean()) - SHIFT for name, spent in times.items()
    }
    print(f"\nGeometric means are shifted by {SHIFT} s; an unproven run counts as the limit.")
    for name, mean in means.items():
        print(
            f"{name:12} {proven[name]:3} proven  {mean:6.3f} s  {mean / means['auto']:5.2f} x auto"
        )


if __name__ == "__main__":
    main()
