"""Bound a centre term by the Lagrangian relaxation of the Hess model.

Give every unit a price. A plan costs the sum of the prices plus, for each of its centres, what
the district's units cost there less their prices. That is at least the value of a fractional
knapsack, which keeps the population limits and drops contiguity. The prices that make the bound
largest are found by L-BFGS on a softened bound, less soft at each stage.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.criteria.term_names import TermName
from demarca.districting.problem import Problem
from demarca.districting.proofs import terms
from demarca.districting.proofs.centres.knapsacks import Knapsacks, add_cover, fill_knapsacks
from demarca.districting.proofs.centres.zones import Zones
from demarca.districting.proofs.lbfgs import descend

_ENTRIES_AT_ONCE = 1_000_000
# Costs are kept in single precision, shrunk by this share so that none is rounded up.
_SHRINKAGE = 1e-7
_STAGES, _MOST_PASSES, _STEPS = 7, 8, 40
# How soft the choice of centres is beside that of units, and how hard prices are held in place.
_TEMPERATURE, _PULL = 0.02, 0.02
_PRECISION = 2e-5
# For each centre to choose, so many that are near being chosen are followed closely.
_FOLLOWED = 18


@dataclass(frozen=True, eq=False)
class CentrePrices:
    """With its centres in `zones`, the term is at least `bound`.

    `values` are those centres' knapsacks', and `shares` how much of each the fractional plan has.
    """

    term: TermName
    knapsacks: Knapsacks
    scale: Floats  # of each unit's price
    zones: Zones
    duals: Floats
    bound: float
    values: Floats
    shares: Floats


def dual_ascent(
    problem: Problem, name: TermName, stopped: Callable[[], bool]
) -> Iterator[CentrePrices]:
    """Yield ever better prices for centres anywhere, until they settle."""
    units, districts = len(problem.population), problem.districts
    costs = np.zeros((units, units), np.float32)
    for chunk in np.array_split(np.arange(units), 1 + units * units // _ENTRIES_AT_ONCE):
        if stopped():
            return
        exact = terms.centre_costs(problem, name, chunk)
        costs[chunk] = np.minimum(exact, exact[exact < 1e30].max()) * (1 - _SHRINKAGE)
    population = np.array(problem.population, np.float64)
    knapsacks = Knapsacks(
        costs, population, max(0.0, problem.lower), problem.upper, np.zeros(units)
    )
    # Start from each unit's cost at a centre as far away as in a typical district.
    sample = np.sort(costs[:: 1 + units // 300], axis=0)
    duals = sample[min(len(sample) - 1, max(1, len(sample) // districts // 2))].astype(np.float64)
    size = population if name == "inertia" else np.ones(units)
    scale = (float(np.median(duals)) or 1.0) * (0.02 + size / (size.mean() or 1.0))
    anywhere, unknown = Zones.of([(np.arange(units), districts)]), np.zeros(units)
    start = CentrePrices(name, knapsacks, scale, anywhere, duals, -np.inf, unknown, unknown)
    yield from ascend(start, anywhere, range(_STAGES), _MOST_PASSES, _STEPS, stopped)


def ascend(
    start: CentrePrices,
    zones: Zones,
    stages: Sequence[int],
    passes: int,
    steps: int,
    stopped: Callable[[], bool],
) -> Iterator[CentrePrices]:
    """Yield ever better prices for centres in `zones`, from those of `start`."""
    knapsacks, duals, best, count = (
        _own_copy(start.knapsacks),
        start.duals,
        -np.inf,
        len(zones.centres),
    )
    for stage in stages:
        softened = _Softened(
            knapsacks, int(zones.counts.sum()), start.scale / 2 / 3**stage, stopped
        )
        # At first, centres from everywhere keep the prices from running away.
        scattered = 0 if stage else 30 * zones.counts.sum()
        is_followed, before = np.random.default_rng(0).permutation(count) < scattered, -np.inf
        for done in range(passes + (stage == stages[-1])):
            values, soft = softened.fill(zones.centres, duals)
            if stopped() or not np.isfinite(values).all():
                return
            bound = float(duals.sum() + zones.least_sum(values))
            bound -= 1e-9 * (abs(bound) + float(np.abs(duals).sum()))
            if bound > best:
                best, shares = bound, zones.soft_choice(soft, softened.temperature)[1]
                yield replace(
                    start,
                    knapsacks=_own_copy(knapsacks),
                    zones=zones,
                    duals=duals,
                    bound=bound,
                    values=values,
                    shares=shares,
                )
            if done == passes or abs(bound - before) < softened.temperature + _PRECISION * abs(
                bound
            ):
                break
            is_followed |= zones.ranks(soft) < _FOLLOWED
            before, duals = bound, softened.improve(zones.where(is_followed), duals, steps)


def _own_copy(knapsacks: Knapsacks) -> Knapsacks:
    return knapsacks._replace(person_prices=knapsacks.person_prices.copy())


class _Softened:
    """The bound with its corners rounded, both in the knapsacks and in the choice of centres."""

    def __init__(
        self, knapsacks: Knapsacks, districts: int, widths: Floats, stopped: Callable[[], bool]
    ) -> None:
        self.knapsacks, self.widths, self.stopped = knapsacks, widths, stopped
        self.steepness = 1 / widths
        self.temperature = _TEMPERATURE * float(widths.sum()) / districts

    def fill(self, centres: Ints, duals: Floats) -> tuple[Floats, Floats]:
        """The knapsacks' values, exact and softened. They are incomplete once stopped."""
        values, soft = np.zeros((2, len(centres)))
        size = 1 + _ENTRIES_AT_ONCE // len(duals)
        for part in (slice(first, first + size) for first in range(0, len(centres), size)):
            if not self.stopped():
                fill_knapsacks(
                    self.knapsacks, centres[part], duals, self.widths, self.steepness,
                    values[part], soft[part],
                )  # fmt: skip
        return values, soft

    def improve(self, zones: Zones, start: Floats, steps: int) -> Floats:
        stretch, centres = np.sqrt(self.widths), zones.centres

        def loss(move: Floats) -> tuple[float, Floats]:
            duals, cover = start + stretch * move, np.zeros(len(start))
            least, shares = zones.soft_choice(self.fill(centres, duals)[1], self.temperature)
            add_cover(self.knapsacks, centres, duals, self.steepness, shares, cover)
            value = duals.sum() + least - _PULL * (move**2).sum() / 2
            return -value, stretch * (cover - 1) + _PULL * move

        move = descend(loss, len(start), steps, self.stopped, ftol=1e-13, maxcor=6)
        return start + stretch * move
