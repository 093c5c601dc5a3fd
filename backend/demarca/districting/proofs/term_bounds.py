"""Bounds on single terms of the objective. The gate adds them up."""

import time

import numpy as np

from demarca.districting.gate import Run, Stopped
from demarca.districting.proofs import terms
from demarca.districting.proofs.centres.lagrangian import CentrePrices, dual_ascent
from demarca.districting.proofs.centres.rounding import round_to_plan
from demarca.districting.proofs.local_pricing.bound import Effort, bound_cut_by_columns
from demarca.districting.proofs.routing.bound import Routing


def bound_by_floors(run: Run) -> None:
    # A bound of zero tells the analyst nothing, and the gate knows it anyway.
    if floor := run.problem.floor_without():
        run.raise_bound(floor, "least value of each term")


def bound_centre_term(run: Run, stopped: Stopped) -> CentrePrices | None:
    """Bound the centre term that weighs most, and return the prices behind the bound."""
    problem, prices = run.problem, None
    if name := terms.leading_centre_term(problem):
        for prices in dual_ascent(problem, name, stopped):
            run.raise_term_bound([name], prices.bound, "Lagrangian relaxation")
    if prices and not run.should_stop() and not problem.magnitudes.vary:
        labels = round_to_plan(problem, prices, run.should_stop)
        run.offer(labels, "Lagrangian centres")
        run.suggest(labels)
    return prices


def bound_edge_terms(run: Run, routing: Routing, rounds: int, stopped: Stopped) -> None:
    for bound in routing.improve(stopped, rounds):
        run.raise_term_bound(terms.EDGE_TERMS, bound, "routing")


def bound_edge_terms_by_columns(
    run: Run, seconds: float, rng: np.random.Generator, stopped: Stopped
) -> None:
    if plan := run.best or run.closest:
        known = run.term_bound(terms.EDGE_TERMS)
        effort = Effort(known, time.monotonic() + seconds, run.shared_work, stopped)
        for bound in bound_cut_by_columns(run.problem, plan.labels, rng, effort):
            run.raise_term_bound(terms.EDGE_TERMS, bound, "local pricing")
