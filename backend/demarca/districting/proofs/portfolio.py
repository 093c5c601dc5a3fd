"""Choose the bounds and exact methods that suit a problem's size and terms, and run them in turn."""

import math
from collections.abc import Callable

from demarca.arrays import Floats
from demarca.districting.branch_price.solver import run_branch_and_price, suits
from demarca.districting.problem import Problem
from demarca.districting.proofs import terms
from demarca.districting.proofs.centres import CentreBound
from demarca.districting.proofs.columns.prove import prove_by_columns
from demarca.districting.proofs.columns.relaxation import relax
from demarca.districting.proofs.routing import bound_cut
from demarca.districting.run import Run

_MOST_UNITS_FOR_COLUMNS = 800
_MOST_UNITS_FOR_CENTRES = 6000
_MOST_UNITS_FOR_ROUTING = 50_000
_FEWEST_UNITS_FOR_CHEAP_BOUNDS = 80


def run_proofs(problem: Problem, run: Run) -> None:
    """Return as soon as there is nothing more to gain, which leaves the core to the search."""
    run.raise_bound(terms.floor_without(problem, ()), "least value of each term")
    units, duals = len(problem.population), None
    if units >= _FEWEST_UNITS_FOR_CHEAP_BOUNDS and math.isfinite(run.bound):
        duals = _bound_each_term(problem, run)
    if units > _MOST_UNITS_FOR_COLUMNS or problem.districts == 1 or run.should_stop():
        if not run.should_stop() and suits(problem):
            run_branch_and_price(problem, run)
        return
    relaxation = relax(problem)
    if not relaxation.is_exact and suits(problem):
        run_branch_and_price(problem, run)
    if relaxation.terms and math.isfinite(relaxation.offset) and not run.should_stop():
        share = 1.0 if relaxation.is_exact else 0.25
        prove_by_columns(run, relaxation, duals, _for_a_while(run, share))


def _bound_each_term(problem: Problem, run: Run) -> Floats | None:
    """Add up separate bounds. Returns the unit prices of the leading centre term, if any."""
    units, duals = len(problem.population), None
    bounded, total = set(), 0.0

    def publisher(source: str) -> Callable[[float], None]:
        known = total + terms.floor_without(problem, bounded)
        return lambda value: run.raise_bound(known + value, source)

    if units <= _MOST_UNITS_FOR_CENTRES and (name := terms.leading_centre_term(problem)):
        bounded.add(name)
        centres = CentreBound(run, name, _for_a_while(run, 0.5))
        centres.climb(publisher("Lagrangian relaxation"))
        total, duals = max(0.0, centres.value), centres.duals
    if 200 < units <= _MOST_UNITS_FOR_ROUTING and problem.weights.keys() & terms.EDGE_TERMS:
        bounded.update(terms.EDGE_TERMS)
        bound_cut(problem, publisher("routing"), _for_a_while(run, 0.1))
    return duals


def _for_a_while(run: Run, share: float) -> Callable[[], bool]:
    """A stop flag that also rises after this share of the time that is left."""
    until = run.elapsed() + share * run.remaining()
    return lambda: run.should_stop() or run.elapsed() > until


def warm_up() -> None:
    pass
