"""`demarca partition`: solve a set-partitioning problem."""

import json
import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from demarca.errors import InputError

if TYPE_CHECKING:
    from demarca.clustering.set_partitioning import PartitionResult

MESSAGES = {
    "optimal": "No partition costs less.",
    "feasible": "Time ran out before a proof. Raise --time-limit to go on.",
    "infeasible": "No choice of columns covers each row once and meets the side conditions. "
    "Add columns or loosen a condition.",
    "unknown": "Time ran out before a partition was found. Raise --time-limit.",
}


def partition(
    file: Annotated[Path, typer.Argument(help="A problem in the OR-Library format.")],
    out: Annotated[Path, typer.Option(help="The folder for result.json.")],
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds.")] = 60.0,
    solver: Annotated[
        Literal["auto", "marsten", "scip", "highs"],
        typer.Option(help="auto enumerates, and hands over to SCIP if that takes long."),
    ] = "auto",
    side: Annotated[Path | None, typer.Option(help="Side conditions, as JSON.")] = None,
    best: Annotated[int | None, typer.Option(min=1, help="List this many solutions.")] = None,
    within: Annotated[
        float | None, typer.Option(min=0, help="List solutions up to this much above the best.")
    ] = None,
) -> None:
    """Choose columns that cover every row once, at the least cost."""
    from demarca.clustering.set_partitioning import solve_partition
    from demarca.clustering.set_partitioning.or_library import read_or_library

    problem = read_or_library(file, side)
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}. Change --out.") from error
    started = time.monotonic()
    result = solve_partition(
        problem,
        backend=solver,
        time_limit=time_limit,
        count=best or (1 if within is None else None),
        within=math.inf if within is None else within,
    )
    listing = best is not None or within is not None
    record = _record(result, time.monotonic() - started, listing)
    (out / "result.json").write_text(json.dumps(record, indent=2), encoding="utf-8")
    cost = f", cost {result.partitions[0].cost:.12g}" if result.partitions else ""
    print(f"{result.status}{cost}. {record['message']}")
    raise typer.Exit(0 if result.partitions else 1)


def _record(result: "PartitionResult", seconds: float, listing: bool) -> dict[str, Any]:
    solutions = [
        {"objective": each.cost, "columns": [column + 1 for column in each.columns]}
        for each in result.partitions
    ]
    record = {
        "status": result.status,
        **(solutions[0] if solutions else {"objective": None, "columns": []}),
        "bound": result.bound if math.isfinite(result.bound) else None,
        "seconds": seconds,
        "message": MESSAGES[result.status],
    }
    if listing and solutions:
        ending = "which is all that was asked for" if result.complete else "when time ran out"
        record["message"] = f"{record['message']} Solutions listed: {len(solutions):,}, {ending}."
    return record | ({"solutions": solutions, "complete": result.complete} if listing else {})
