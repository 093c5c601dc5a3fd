"""What the entries of `methods` do in their turn, where that takes more than one call."""

from collections.abc import Sequence

from demarca.districting.gate import Run, Stopped
from demarca.districting.method import Context, Method, take_turns
from demarca.districting.papers.anchors import solver as anchors
from demarca.districting.proofs import term_bounds
from demarca.districting.proofs.centres.hess import prove_by_hess
from demarca.districting.proofs.price_and_enumerate.prove import prove_by_columns
from demarca.districting.proofs.routing.bound import FIRST_ROUNDS, MOST_ROUNDS, Routing
from demarca.districting.proofs.spread_windows import prove_over_windows

_STEPS_FOR_A_FIRST_PLAN = 20


def search_briefly(context: Context, stopped: Stopped) -> None:
    search = context.search
    search.work(context.rng, lambda: stopped() or search.steps >= _STEPS_FOR_A_FIRST_PLAN)


def bound_by_centres(context: Context, stopped: Stopped) -> None:
    context.centre_prices = term_bounds.bound_centre_term(context.run, stopped)


def route(context: Context, stopped: Stopped) -> None:
    context.routing = Routing(context.problem)
    term_bounds.bound_edge_terms(context.run, context.routing, FIRST_ROUNDS, stopped)


def route_at_length(context: Context, stopped: Stopped) -> None:
    """Many more rounds add a few percent, which is worth the time once the search is stale."""
    run, search = context.run, context.search
    search.work(context.rng, lambda: search.is_stale() and run.remaining() < 3 * run.elapsed())
    if context.routing:
        term_bounds.bound_edge_terms(run, context.routing, MOST_ROUNDS, stopped)


def price_locally(context: Context, stopped: Stopped) -> None:
    run, until = context.run, context.run.elapsed() + context.allowed
    search_briefly(context, stopped)
    term_bounds.bound_edge_terms_by_columns(run, until - run.elapsed(), context.rng, stopped)


def branch_on_centres(context: Context, stopped: Stopped) -> None:
    if context.centre_prices is not None:
        prove_by_hess(context.run, context.centre_prices, stopped)


def price_and_enumerate(context: Context, stopped: Stopped) -> None:
    duals = None if context.centre_prices is None else context.centre_prices.duals
    prove_by_columns(context.run, context.relaxation, duals, stopped)


def over_windows(methods: Sequence[Method], context: Context, stopped: Stopped) -> None:
    def prove(run: Run) -> None:
        take_turns(methods, Context(run))

    # A good plan narrows the first window.
    search_briefly(context, stopped)
    prove_over_windows(context.run, prove, stopped)


def polish_by_anchors(context: Context, stopped: Stopped) -> None:
    run, last_third = context.run, context.problem.spec.time_limit / 3
    context.search.work(context.rng, lambda: run.remaining() < last_third)
    if run.best is not None and not stopped():
        anchors.run_anchors(context.problem, run)
