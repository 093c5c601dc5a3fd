"""The table of methods: what each can honour, when it suits, and its share of the time.

`auto` searches on all threads but one. On that one the methods of `AUTO` take turns, and then it
searches too. A new method is one entry. A new term or rule reaches no method until it is declared.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from demarca.districting import method_work
from demarca.districting.gate import ContradictionError, Run
from demarca.districting.method import Context, Method, SharedSearch, features, take_turns
from demarca.districting.papers.anchors import solver as anchors
from demarca.districting.papers.mehrotra import solver as mehrotra
from demarca.districting.problem import Problem
from demarca.districting.proofs import term_bounds
from demarca.districting.proofs.branch_and_price import solver as branch_and_price
from demarca.districting.proofs.first_plan import find_any_plan
from demarca.districting.proofs.share_bounds import bound_shares
from demarca.districting.search import loose_first
from demarca.districting.splits.bounds import bound_splits
from demarca.districting.splits.region_level import split_terms
from demarca.districting.splits.search import search_by_groupings
from demarca.districting.suitability import (
    FEWEST_UNITS_FOR_BOUNDS,
    MOST_UNITS_FOR_PRICING,
    has_only_splits,
    has_small_districts,
    is_lone,
    priced,
    routing_leads,
    units_per_district,
)
from demarca.errors import InputError

log = logging.getLogger(__name__)

EDGES = frozenset({"cut_edges", "perimeter"})
CENTRES = frozenset({"hops", "inertia", "flow_distance"})
SHAPES = frozenset({"inverse_polsby_popper", "polsby_popper", "boundary_adherence"})
POPULATION = frozenset({"deviation", "balance", "soft_tolerance"})
SPREADS = frozenset({"spread", "range"})
COUNTS = frozenset(
    {"region_splits", "split_regions", "community_splits", "pairings", "opportunity"}
)
VOTES = frozenset({"seats", "proportionality", "efficiency_gap", "competitiveness"})
SUMMED_TERMS = EDGES | CENTRES | SHAPES | POPULATION | COUNTS | VOTES | {"continuity"}
PLACEMENT = frozenset({"together", "apart", "pinned", "locked"})
PLAN_RULES = frozenset({"at_least", "limits", "bottleneck"})
LAW_RULES = frozenset({"members", "within", "also_balanced", "priorities"})
RULES = PLACEMENT | PLAN_RULES | LAW_RULES
# Every proof takes it that a district gains people as it grows.
PROVABLE = SUMMED_TERMS | SPREADS | RULES
EVERYTHING = PROVABLE | {"negative populations"}
PRICED = (
    EDGES | POPULATION | PLACEMENT | {"hops", "inertia", "continuity"} | SHAPES - {"polsby_popper"}
)

SEARCH = Method(
    "search", lambda context, stopped: context.search.work(context.rng, stopped), EVERYTHING
)
GROUPED_SEARCH = Method(
    "search by groupings",
    lambda c, stopped: search_by_groupings(c.search, c.region_levels, c.rng, stopped),
    EVERYTHING,
    suits=lambda c: bool(split_terms(c.problem)) and not c.problem.magnitudes.vary,
)
# What the threads of `auto` search with. The first returns early only if it does not suit.
SEARCHES = (GROUPED_SEARCH, SEARCH)
FIRST_STEPS = Method("first steps of the search", method_work.search_briefly, EVERYTHING)
FLOORS = Method(
    "least value of each term",
    lambda context, _: term_bounds.bound_by_floors(context.run),
    honours=frozenset(),
    relaxes=EVERYTHING,
)
GROUPINGS = Method(
    "most groups",
    lambda c, stopped: bound_splits(c.run, c.region_levels, c.rng, stopped),
    honours=frozenset(),
    relaxes=PROVABLE,
    suits=has_only_splits,
    share=0.5,
    clock="since last gain",
)
LAGRANGIAN = Method(
    "Lagrangian relaxation",
    method_work.bound_by_centres,
    honours=frozenset(),
    relaxes=PROVABLE,
    suits=lambda c: (
        FEWEST_UNITS_FOR_BOUNDS <= c.units <= 6000 and bool(CENTRES & c.problem.weights.keys())
    ),
    share=0.5,
)
SHARES = Method(
    "districts that can reach a share",
    lambda context, stopped: bound_shares(context.run, stopped),
    honours=frozenset(),
    relaxes=PROVABLE,
    suits=lambda c: bool(features(c.problem) & (VOTES | {"opportunity", "at_least"})),
    share=0.1,
)
ROUTING = Method(
    "routing",
    method_work.route,
    honours=frozenset(),
    relaxes=PROVABLE,
    suits=lambda c: 200 <= c.units <= 50_000 and bool(EDGES & c.problem.weights.keys()),
    share=0.1,
)
LOCAL_PRICING = Method(
    "local pricing",
    method_work.price_locally,
    honours=frozenset(),
    relaxes=PROVABLE,
    suits=lambda c: has_small_districts(c) and c.problem.weights.keys() <= EDGES,
    share=0.9,
)
HESS = Method(
    "Hess model",
    method_work.branch_on_centres,
    honours=PLACEMENT | {"hops", "inertia"},
    relaxes=PROVABLE,
    # Districts of more units than this have too many near ties to list.
    suits=lambda c: is_lone(c, "inertia", "hops") and 60 * c.problem.districts < c.units <= 1500,
    share=0.5,
    clock="since last gain",
)
PRICE_AND_ENUMERATE = Method(
    "price and enumerate",
    method_work.price_and_enumerate,
    honours=PRICED,
    relaxes=SUMMED_TERMS | RULES,
    suits=lambda c: priced(c) == "all",
    share=0.6,
    clock="since last gain",
)
BRANCH_AND_PRICE = Method(
    "branch-and-price",
    lambda context, _: branch_and_price.run_branch_and_price(context.problem, context.run),
    honours=SUMMED_TERMS | RULES,
)
EXACT = (
    PRICE_AND_ENUMERATE,
    # With larger districts it is not worth the seconds that it takes to estimate a list of them.
    replace(
        BRANCH_AND_PRICE,
        suits=lambda c: (
            units_per_district(c) <= 40 and branch_and_price.suits(c.problem, c.run.remaining())
        ),
    ),
    replace(PRICE_AND_ENUMERATE, suits=lambda c: priced(c) == "objective", share=0.3),
    # Where terms are left out, the bound soon stops rising by much.
    replace(
        PRICE_AND_ENUMERATE, suits=lambda c: priced(c) == "part", share=0.2, clock="since start"
    ),
    Method(
        "any plan",
        lambda context, stopped: find_any_plan(context.problem, context.run, stopped),
        honours=PLACEMENT,
        relaxes=SUMMED_TERMS | RULES,
        suits=lambda c: c.run.best is None and priced(c) == "nothing",
        share=0.5,
    ),
)
WINDOWS = Method(
    "population windows",
    partial(method_work.over_windows, EXACT),
    honours=PROVABLE,
    suits=lambda c: c.units <= 1000 and bool(SPREADS.intersection(c.problem.terms_in_use)),
    share=0.9,
    clock="since last gain",
)
ANCHORS = Method(
    "anchors",
    lambda context, _: anchors.run_anchors(context.problem, context.run),
    # The others have no linear MIP form. Vote shares have one once turnout is held fixed.
    honours=SUMMED_TERMS - SHAPES | PLACEMENT | PLAN_RULES,
)
MEHROTRA = Method(
    "mehrotra",
    lambda context, _: mehrotra.run_mehrotra(context.problem, context.run),
    honours=SUMMED_TERMS | RULES,
)

AUTO = (
    FLOORS,
    # On a large layer, grouping takes the other threads some seconds to reach a first plan.
    replace(
        FIRST_STEPS,
        name="first plan",
        work=lambda c, stopped: c.search.work(c.rng, lambda: stopped() or c.run.best is not None),
        suits=lambda c: c.units > 50_000 and bool(split_terms(c.problem)),
        share=0.2,
    ),
    SHARES,
    GROUPINGS,
    # In a mix, the bound on the splits is only a part of a proof.
    replace(
        GROUPINGS,
        suits=lambda c: bool(split_terms(c.problem)) and not has_only_splits(c),
        share=0.2,
        clock="since start",
    ),
    LAGRANGIAN,
    ROUTING,
    LOCAL_PRICING,
    replace(
        LOCAL_PRICING,
        suits=lambda c: has_small_districts(c) and not c.problem.weights.keys() <= EDGES,
        share=0.2,
    ),
    HESS,
    WINDOWS,
    *EXACT,
    replace(
        ROUTING,
        work=method_work.route_at_length,
        suits=lambda c: (
            routing_leads(c)
            and c.problem.weights.keys() <= EDGES
            and c.units > MOST_UNITS_FOR_PRICING
            and not loose_first.suits(c.problem)
        ),
        share=1.0,
    ),
    Method(
        "wider window first",
        lambda context, stopped: loose_first.search_loosely(context.run, context.rng, stopped),
        honours=frozenset(),
        relaxes=EVERYTHING,
        suits=lambda c: loose_first.suits(c.problem),
    ),
    # The search only estimates `flow_distance`, so the anchors MIP can still polish its plans.
    replace(
        ANCHORS,
        work=method_work.polish_by_anchors,
        suits=lambda c: (
            c.problem.terms_in_use == ["flow_distance"]
            and not c.problem.spec.anchors
            and 200 <= c.units < 10_000
        ),
    ),
)
# The methods that run on one thread alone. The first of each decides what the name refuses.
NAMED = {
    "branch-and-price": (
        replace(
            WINDOWS,
            work=partial(method_work.over_windows, [BRANCH_AND_PRICE]),
            share=1.0,
            clock="since start",
        ),
        FIRST_STEPS,
        BRANCH_AND_PRICE,
    ),
    "anchors": (ANCHORS,),
    "mehrotra": (MEHROTRA,),
}


def refuse_undeclared(problem: Problem) -> None:
    """A method that was asked for by name cannot be passed over, as `auto` would."""
    name = problem.spec.method
    if undeclared := NAMED.get(name, [SEARCH])[0].undeclared(problem):
        listed = ", ".join(f"`{feature}`" for feature in undeclared)
        raise InputError(
            f"The method `{name}` cannot take {listed}. "
            "Leave that out, or choose the method `auto` or `search`.",
            field="objective" if undeclared[0] in problem.weights else "method",
        )
    if name == "anchors":
        anchors.check(problem)
    if name == "mehrotra":
        mehrotra.check(problem)


def tasks_for(run: Run, threads: int) -> list[Callable[[], None]]:
    """One task for each thread."""
    spec = run.problem.spec
    rngs = np.random.default_rng(spec.seed).spawn(max(2, threads))
    if spec.method in NAMED:
        return [partial(take_turns, NAMED[spec.method], Context(run, rngs[0]))]
    shared = SharedSearch(run)
    contexts = [Context(run, rng, shared) for rng in rngs]
    methods = SEARCHES if spec.method == "auto" else [SEARCH]
    searches: list[Callable[[], None]] = [partial(take_turns, methods, each) for each in contexts]
    if spec.work_limit:
        # Several threads would meet at different moments in each run.
        return searches[:1]
    if spec.method == "search":
        return searches[:threads]
    return [*searches[:-1], partial(_prove_then_search, contexts[-1])]


def _prove_then_search(context: Context) -> None:
    # The matrices are small: BLAS threads would only wait for each other, on the search's cores.
    with threadpool_limits(1, "blas"):
        for method in AUTO:
            try:
                method.take_turn(context)
            except ContradictionError:
                raise
            except Exception:
                # The search's plans do not depend on a proof, so they need not be lost with it.
                log.exception("The method %s failed", method.name)
                context.run.say("A proof failed with an internal error; the search goes on.")
    take_turns(SEARCHES, context)
