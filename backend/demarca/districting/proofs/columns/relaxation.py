"""Restate a problem in the pricer's terms, never overstating what a valid district costs."""

import math
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.criteria.goals import TermName
from demarca.districting.problem import Problem
from demarca.districting.proofs import terms
from demarca.districting.proofs.columns.costs import Network, Variants
from demarca.districting.proofs.network import build_network

_POPULATION_TERMS: tuple[TermName, ...] = ("deviation", "balance", "soft_tolerance")
_SHAPE_TERMS: tuple[TermName, ...] = ("inverse_polsby_popper", "boundary_adherence")
_MOST_UNIT_COSTS = 8_000_000
# Population ranges are this much wider, in ideal districts, than sums in any order could need.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A valid plan's objective is at least `offset` plus its districts' costs."""

    network: Network
    variants: Variants
    offset: float
    terms: frozenset[TermName]
    is_exact: bool

    @property
    def ceiling(self) -> float:
        """More than the costs of any partition into districts, if such a number is known."""
        network, variants = self.network, self.variants
        if network.shape_weight or variants.adherence_weight.any():
            return math.inf
        by_unit = np.where(np.isfinite(variants.unit_cost), np.abs(variants.unit_cost), 0).max(
            axis=0
        )
        most = by_unit.sum() + len(by_unit) * np.abs(variants.constant).max()
        return float(2 * (most + 2 * network.cut_cost.sum()) + 1)


class _Option(NamedTuple):
    """One answer to one question about a district, such as which old district it continues."""

    unit_cost: Floats | float = 0.0
    constant: float = 0.0
    root: int = -1
    lower: float = -math.inf
    upper: float = math.inf
    adherence_weight: float = 0.0


def relax(problem: Problem) -> Relaxation:
    weights, units = terms.summed_weights(problem), len(problem.population)
    covered = {*terms.EDGE_TERMS, *_POPULATION_TERMS, *_SHAPE_TERMS}
    questions = [_population_ranges(problem, weights), _adherence_options(problem, weights)]
    # Each centre term has a centre of its own, so only one of them can be priced.
    if centre_term := terms.leading_centre_term(problem):
        costs = terms.centre_costs(problem, centre_term, np.arange(units))
        questions.append([_Option(row, root=centre) for centre, row in enumerate(costs)])
        covered.add(centre_term)
    if "continuity" in weights:
        olds = _old_districts(problem, weights["continuity"])
        if math.prod(map(len, [*questions, olds])) * units <= _MOST_UNIT_COSTS:
            questions.append(olds)
            covered.add("continuity")
    if not centre_term and "continuity" not in covered:
        questions.append(_heaviest_units(problem.population))
    is_exact = (
        covered - {"flow_distance"} >= weights.keys()
        and not problem.weighting.bottleneck
        and not np.isfinite(problem.weighting.limits).any()
    )
    variants = _combine(questions, units)
    offset = terms.floor_without(problem, covered)
    priced = frozenset(covered & weights.keys())
    return Relaxation(build_network(problem), variants, offset, priced, is_exact)


def _combine(questions: list[list[_Option]], units: int) -> Variants:
    answers = list(product(*questions))
    unit_cost = np.zeros((len(answers), units))
    for row, options in zip(unit_cost, answers, strict=True):
        for option in options:
            row += option.unit_cost
    numbers = np.array([[option[1:] for option in options] for options in answers], np.float64)
    constant, root, lower, upper, adherence = numbers.T
    roots: Ints = root.max(axis=0).astype(np.int64)
    return Variants(
        roots, lower.max(axis=0), upper.min(axis=0), constant.sum(axis=0), unit_cost,
        adherence.sum(axis=0),
    )  # fmt: skip


def _heaviest_units(population: Floats) -> list[_Option]:
    """Sorting districts by their heaviest unit costs nothing, and spreads out those found."""
    rank = np.argsort(np.argsort(-population, kind="stable"))
    return [
        _Option(np.where(rank < rank[root], np.inf, 0.0), root=int(root))
        for root in np.argsort(rank)
    ]


def _old_districts(problem: Problem, weight: float) -> list[_Option]:
    previous, population = problem.data.previous, problem.population
    options = [
        _Option(weight * np.where(previous.codes == old, -population, population) / people, weight)
        for old, people in enumerate(previous.totals(population))
        if people > 0
    ]
    return [*options, _Option(constant=weight)]


def _adherence_options(problem: Problem, weights: dict[TermName, float]) -> list[_Option]:
    if "boundary_adherence" not in weights:
        return [_Option()]
    codes, large = problem.data.regions.codes, problem.data.fewest_districts_per_region > 1
    exempt = [_Option(np.where(codes == code, 0.0, np.inf)) for code in np.flatnonzero(large)]
    return [_Option(adherence_weight=weights["boundary_adherence"]), *exempt]


def _population_ranges(problem: Problem, weights: dict[TermName, float]) -> list[_Option]:
    """Ranges of population, over each of which the population terms are linear."""
    constants, ideal = problem.goals.constants, problem.ideal
    deviation, balance, soft = (weights.get(name, 0.0) for name in _POPULATION_TERMS)
    curve_x, curve_y = np.array(constants.balance_curve).T

    def value(signed: float) -> float:
        return deviation * abs(signed) + balance * (1 - np.interp(abs(signed), curve_x, curve_y))

    corners = [
        *(curve_x[curve_x > 0] if balance else []),
        *([constants.soft_tolerance] * (soft > 0)),
    ]
    corners += [-corner for corner in corners]
    if value(min([1.0, *(c for c in corners if c > 0)])) != value(0):
        corners.append(0.0)
    reach = problem.upper / ideal - 1
    points = [-reach, *sorted(c for c in corners if abs(c) < reach - _ROUNDING), reach]
    options = []
    for low, high in pairwise(points):
        slope = (value(high) - value(low)) / (high - low) if high - low > 4 * _ROUNDING else 0.0
        is_over = max(abs(low), abs(high)) > constants.soft_tolerance + 2 * _ROUNDING
        constant = value(low) - slope * (1 + low) + soft * is_over
        lower, upper = ideal * (1 + low - _ROUNDING), ideal * (1 + high + _ROUNDING)
        options.append(_Option(slope * problem.population / ideal, constant, -1, lower, upper))
    return options
