"""Compile the kernels, or load them from disk, so that no solve spends its time limit on that."""

import math
from functools import cache

import numpy as np
import pandas as pd

from demarca.criteria.goals import Group
from demarca.districting.gate import Run
from demarca.districting.groupings import solve as groupings
from demarca.districting.papers.mehrotra import solver as mehrotra
from demarca.districting.problem import Problem
from demarca.districting.proofs.branch_and_price import solver as branch_price
from demarca.districting.proofs.centres.lagrangian import dual_ascent
from demarca.districting.proofs.local_pricing import bound as local_pricing
from demarca.districting.proofs.price_and_enumerate.prove import prove_by_columns
from demarca.districting.proofs.price_and_enumerate.relaxation import relax
from demarca.districting.proofs.routing.bound import Routing
from demarca.districting.search.redraw import Redraw
from demarca.districting.search.redraw_settings import SETTLE_ONLY
from demarca.districting.search.solver import Search
from demarca.districting.spec import Method, Spec
from demarca.districting.suitability import FEWEST_UNITS_FOR_BOUNDS
from demarca.territory.territory import Territory

_EVERYONE = Group(column="people", of="people")


def warm_up(method: Method = "auto", counts_splits: bool = True, units: float = math.inf) -> None:
    _warm_search()
    if method == "mehrotra":
        mehrotra.warm_up()
    if method not in ("search", "anchors"):
        _warm_pricing(method)
    if method == "auto":
        _warm_proofs()
    if method == "auto" and units >= FEWEST_UNITS_FOR_BOUNDS:
        _warm_bounds()
    if method == "auto" and counts_splits:
        groupings.warm_up()


@cache
def _warm_search() -> None:
    problem = _ring().changed(objective={"hops": 1, "opportunity": 1}, groups=[_EVERYONE])
    search, rng = Search(problem, Run(problem)), np.random.default_rng(0)
    plan = search.initial_plans.complete(np.zeros(len(problem.population), np.int64), rng)
    Redraw(search.penalised, plan, np.arange(2), SETTLE_ONLY, rng, search.run.halt).settle()
    for _ in range(4):
        search.step(rng)


@cache
def _warm_pricing(method: Method) -> None:
    branch_price.warm_up(_ring(method))


@cache
def _warm_proofs() -> None:
    problem = _ring(count=6).changed(objective={"hops": 1, "cut_edges": 1}, time_limit=3600)
    run, relaxation = Run(problem), relax(problem)
    for _ in range(2):  # Without a plan to start from, and with one.
        prove_by_columns(run, relaxation, stopped=lambda: False)


@cache
def _warm_bounds() -> None:
    problem = _ring(count=6).changed(objective={"hops": 1, "cut_edges": 1})
    list(dual_ascent(problem, "hops", lambda: False))
    next(Routing(problem).improve(lambda: False))
    local_pricing.warm_up(problem, np.arange(6) // 3)


def _ring(method: Method = "auto", count: int = 48) -> Problem:
    """Large enough to be coarsened, with a distance term so that centres are used."""
    edges = np.array([(0, count - 1), *((unit, unit + 1) for unit in range(count - 1))])
    table = pd.DataFrame({"id": range(count), "people": 1})
    unlinked = np.zeros(count, bool)
    territory = Territory(table, edges, np.zeros(count), unlinked, unlinked)
    fields = {"columns": {"id": "id", "population": "people"}, "objective": {"hops": 1}}
    return Problem(territory, Spec.model_validate(fields | {"districts": 2, "method": method}))
