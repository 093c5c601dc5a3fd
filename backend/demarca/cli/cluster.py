"""`demarca cluster` and `demarca odd-cycles`: connected clusters of any graph."""

import json
import math
import signal
import threading
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from demarca.errors import InputError

if TYPE_CHECKING:
    from demarca.clustering.result import ClusteringResult

GraphFile = Annotated[Path, typer.Argument(help="A graph in DIMACS, LGF or JSON format.")]
Out = Annotated[Path, typer.Option(help="The folder for result.json and clusters.svg.")]
TimeLimit = Annotated[float, typer.Option(min=0, help="Seconds.")]


def cluster(
    file: GraphFile,
    out: Out,
    model: Annotated[
        Path | None,
        typer.Option(help="One cluster's constraints and objective, as an LP file over x_LABEL."),
    ] = None,
    kind: Annotated[
        Literal["partitioning", "packing", "covering"],
        typer.Option(help="Each node is in exactly one, at most one or at least one cluster."),
    ] = "partitioning",
    maximise: Annotated[
        bool | None,
        typer.Option("--maximise/--minimise", help="By default as the model says, else minimise."),
    ] = None,
    min_clusters: Annotated[int, typer.Option(min=0)] = 0,
    max_clusters: Annotated[int | None, typer.Option(min=0)] = None,
    pricer: Annotated[
        list[str] | None,
        typer.Option(help="greedy, subtree or separator; repeat it to call several in order."),
    ] = None,
    time_limit: TimeLimit = 60.0,
) -> None:
    """Divide a graph into connected clusters. Without a model each cluster counts 1."""
    from demarca.clustering import custom
    from demarca.clustering.custom.solve import DEFAULT_PRICERS
    from demarca.clustering.files import read_graph

    graph, rules = read_graph(file), custom.read_model(model) if model else None
    problem = custom.ClusterProblem(
        graph,
        rules or (lambda scip, x: 1),
        kind=kind,
        maximise=bool(rules and rules.maximise) if maximise is None else maximise,
        min_clusters=min_clusters,
        max_clusters=max_clusters,
    )
    _solve_and_write(
        lambda **limits: custom.cluster(problem, pricers=pricer or DEFAULT_PRICERS, **limits),
        graph,
        out,
        time_limit,
    )


def odd_cycles(file: GraphFile, out: Out, time_limit: TimeLimit = 60.0) -> None:
    """Pack as many disjoint chordless odd cycles as possible into a graph."""
    from demarca.clustering.files import read_graph
    from demarca.clustering.odd_cycles import pack_odd_cycles

    graph = read_graph(file)
    _solve_and_write(lambda **limits: pack_odd_cycles(graph, **limits), graph, out, time_limit)


def _solve_and_write(
    solve: Callable[..., "ClusteringResult"], graph: Any, out: Path, time_limit: float
) -> None:
    from demarca.clustering.files import draw_clustering

    if math.isnan(time_limit):
        raise InputError("--time-limit is not a number. Give it in seconds.")
    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / "clusters.svg").unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {out}: {error.strerror}. Change --out.") from error
    # Ctrl-C ends the search and keeps the best clustering so far.
    stop = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        result = solve(time_limit=time_limit, stop=stop)
    finally:
        signal.signal(signal.SIGINT, previous)
    (out / "result.json").write_text(json.dumps(asdict(result), indent=2), encoding="utf-8")
    if result.objective is None:
        print(f"{result.status}. {result.message}")
        raise typer.Exit(1)
    (out / "clusters.svg").write_text(draw_clustering(graph, result.clusters), encoding="utf-8")
    bound = "none" if result.bound is None else f"{result.bound:.10g}"
    figures = f"objective {result.objective:.10g}, bound {bound}, clusters {len(result.clusters)}"
    print(f"{result.status}, {figures}. {result.message}")
