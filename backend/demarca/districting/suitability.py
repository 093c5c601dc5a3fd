"""What the table of `methods` asks about a problem, to tell which of them suit it."""

import math

from demarca.districting.method import Context
from demarca.districting.proofs.terms import EDGE_TERMS
from demarca.districting.splits.region_level import split_terms

# On a smaller layer the exact methods need no bound on single terms to go before them.
FEWEST_UNITS_FOR_BOUNDS = 80
MOST_UNITS_FOR_PRICING = 800


def is_lone(context: Context, *names: str) -> bool:
    weights = context.problem.weights
    return len(weights) == 1 and weights.keys() <= set(names) and context.problem.spec.form == "sum"


def has_only_splits(context: Context) -> bool:
    names = split_terms(context.problem)
    return bool(names) and context.problem.weights.keys() <= set(names)


def units_per_district(context: Context) -> float:
    problem = context.problem
    return problem.is_free.sum() / max(1, problem.districts - len(problem.placement.locked))


def priced(context: Context) -> str | None:
    """How much of the problem pricing can see: all, all of the objective, a part or nothing."""
    problem = context.problem
    if context.units > MOST_UNITS_FOR_PRICING or not problem.finds_best_magnitudes:
        return None
    relaxation = context.relaxation
    if not relaxation.terms or not math.isfinite(relaxation.offset):
        return "nothing"
    if relaxation.is_exact:
        return "all"
    is_whole = relaxation.terms == problem.weights.keys() and problem.spec.form == "sum"
    return "objective" if is_whole else "part"


def has_small_districts(context: Context) -> bool:
    """Smaller layers go to the exact methods, and pricing larger districts takes too long."""
    is_in_range = 400 <= context.units <= 20_000 and 5 <= units_per_district(context) <= 70
    return is_in_range and not context.problem.weights.keys().isdisjoint(EDGE_TERMS)


def routing_leads(context: Context) -> bool:
    """Whether the few percent that more rounds add could give the best bound."""
    routing = context.routing
    return routing is not None and 1.05 * routing.bound > context.run.term_bound(EDGE_TERMS)
