"""Bound a centre term by the Lagrangian relaxation of the Hess model.

Give every unit a price. A plan costs the sum of the prices plus, for each of its centres, what
the district's units cost there less their prices. That is at least the value of a fractional
knapsack, which keeps the population limits and drops contiguity. The prices that make the bound
largest are found by L-BFGS on a softened bound, less soft at each stage.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import OptimizeResult, minimize

from demarca.arrays import Floats, Ints
from demarca.compiled import inlined, tight_kernel
from demarca.criteria.goals import TermName
from demarca.districting.proofs import terms
from demarca.districting.run import Run

SOURCE = "Lagrangian relaxation"
_ENTRIES_AT_ONCE = 2_000_000
# Single precision and the sums in the kernel cannot overstate the bound by this share.
_ROUNDING = 2e-7
_STAGES, _PASSES, _STEPS = 7, 6, 40
DEBUG = False


class Knapsacks(NamedTuple):
    costs: NDArray[np.float32]  # centre by unit
    population: Floats
    lower: float
    upper: float
    person_prices: Floats  # per centre, kept from one evaluation to the next


class CentreBound:
    def __init__(self, run: Run, name: TermName, stopped: Callable[[], bool]) -> None:
        problem, units = run.problem, len(run.problem.population)
        self.run, self.stopped, self.districts = run, stopped, problem.districts
        self.value = -np.inf
        self._chunks = np.array_split(np.arange(units), 1 + units**2 // _ENTRIES_AT_ONCE)
        costs = np.zeros((units, units), np.float32)
        for chunk in self._chunks:
            if not stopped():
                costs[chunk] = np.minimum(terms.centre_costs(problem, name, chunk), 1e30)
        population = np.array(problem.population, np.float64)
        lower = max(0.0, problem.lower)
        self._knapsacks = Knapsacks(costs, population, lower, problem.upper, np.zeros(units))
        # A unit's cost at the centre of a district of average size sets the scale of its price.
        rank, sample = min(units // self.districts // 2, 299), slice(None, None, 1 + units // 300)
        nearby = np.sort(costs[sample], axis=0)[max(1, rank * len(costs[sample]) // units)]
        self.duals: Floats = nearby.astype(np.float64)
        size = population if name == "inertia" else np.ones(units)
        self._scale = (float(np.median(nearby)) or 1.0) * (0.02 + size / size.mean())

    def climb(self, publish: Callable[[float], None]) -> None:
        """Improve `value` and the `duals` that give it, until they settle."""
        duals, everywhere = self.duals, np.arange(len(self.duals))
        for stage in range(_STAGES):
            softness = 0.5 / 3**stage
            active = np.zeros(0, np.int64)
            for _ in range(_PASSES):
                values, soft = self._evaluate(everywhere, duals, softness)
                if self.stopped():
                    return
                value = float(duals.sum() + np.sort(values)[: self.districts].sum())
                value -= _ROUNDING * float(abs(value) + np.abs(duals).sum())
                if value > self.value:
                    self.value, self.duals = value, duals
                    publish(value)
                cheapest = np.argsort(soft)[: 30 + 15 * self.districts]
                active = np.union1d(active, cheapest)
                if DEBUG: print(stage, value, len(active), round(__import__('time').process_time(), 2))
                duals = self._improve(active, duals, softness)

    def _evaluate(self, centres: Ints, duals: Floats, softness: float) -> tuple[Floats, Floats]:
        values, soft = np.zeros(len(centres)), np.zeros(len(centres))
        for chunk in np.array_split(np.arange(len(centres)), len(self._chunks)):
            pass
        _fill_knapsacks(self._knapsacks, centres, duals, softness * self._scale, values, soft)
        return values, soft

    def _improve(self, centres: Ints, start: Floats, softness: float) -> Floats:
        widths, stretch = softness * self._scale, np.sqrt(self._scale * softness)
        temperature = T[0] * widths.sum() / self.districts
        values, soft = np.zeros(len(centres)), np.zeros(len(centres))

        def loss(move: Floats) -> tuple[float, Floats]:
            duals = start + stretch * move
            _fill_knapsacks(self._knapsacks, centres, duals, widths, values, soft)
            shares = np.exp((soft.min() - soft) / temperature)
            least = soft.min() - temperature * np.log(shares.sum())
            cover = np.zeros(len(duals))
            _add_cover(self._knapsacks, centres, duals, widths, shares / shares.sum(), cover)
            value = duals.sum() + self.districts * least - T[1] * move @ move / 2
            return -value, stretch * (self.districts * cover - 1) + T[1] * move

        def check(intermediate_result: OptimizeResult) -> None:
            if self.stopped():
                raise StopIteration

        options = {"maxiter": _STEPS, "maxfun": 2 * _STEPS, "ftol": 1e-13, "gtol": 0}
        found = minimize(loss, 0 * start, jac=True, method="L-BFGS-B", callback=check, options=options)
        return start + stretch * found.x


T = [0.02, 0.02]


@inlined
def _taken(reduced: float, width: float) -> float:
    """How much of a unit the softened knapsack takes."""
    return min(1.0, max(0.0, 0.5 - reduced / width))


@inlined
def _person_price(knapsacks: Knapsacks, centre: int, duals: Floats, widths: Floats) -> float:
    """The price at which the softened knapsack meets its limits, by safeguarded Newton steps."""
    costs, population = knapsacks.costs[centre], knapsacks.population
    price, low, high = knapsacks.person_prices[centre], -np.inf, np.inf
    stride = widths[centre] / max(population[centre], knapsacks.upper / len(costs))
    for _ in range(60):
        people = slope = 0.0
        for unit in range(len(costs)):
            reduced = costs[unit] - duals[unit] - price * population[unit]
            if 2 * reduced < widths[unit] or unit == centre:
                taken = 1.0 if unit == centre else _taken(reduced, widths[unit])
                people += taken * population[unit]
                slope += population[unit] ** 2 / widths[unit] if taken < 1 else 0.0
        wanted = min(knapsacks.upper, max(knapsacks.lower, people))
        if price != 0:
            wanted = knapsacks.lower if price > 0 else knapsacks.upper
        if abs(wanted - people) <= 1e-7 * knapsacks.upper:
            break
        low, high = (price, high) if wanted > people else (low, price)
        stride *= 2
        after = price + min(stride, max(-stride, (wanted - people) / slope))
        if not low < after < high:
            after = (low + high) / 2
        price = 0.0 if after * price < 0 else after
    return price


@tight_kernel
def _fill_knapsacks(
    knapsacks: Knapsacks, centres: Ints, duals: Floats, widths: Floats, values: Floats, soft: Floats
) -> None:
    """For each centre, a bound that is valid at any price of a person, and its softened form."""
    population = knapsacks.population
    for place, centre in enumerate(centres):
        price = _person_price(knapsacks, centre, duals, widths)
        knapsacks.person_prices[centre] = price
        costs = knapsacks.costs[centre]
        value = price * (knapsacks.lower if price > 0 else knapsacks.upper)
        softened = value
        for unit in range(len(costs)):
            reduced = costs[unit] - duals[unit] - price * population[unit]
            if unit == centre:
                value, softened = value + reduced, softened + reduced
            elif 2 * reduced < widths[unit]:
                taken = _taken(reduced, widths[unit])
                value += min(0.0, reduced)
                softened += taken * (reduced + widths[unit] * (taken - 1) / 2)
        values[place], soft[place] = value, softened


@tight_kernel
def _add_cover(
    knapsacks: Knapsacks, centres: Ints, duals: Floats, widths: Floats, shares: Floats, cover: Floats
) -> None:
    for place, centre in enumerate(centres):
        if shares[place] > 1e-9:
            costs, price = knapsacks.costs[centre], knapsacks.person_prices[centre]
            for unit in range(len(costs)):
                reduced = costs[unit] - duals[unit] - price * knapsacks.population[unit]
                taken = 1.0 if unit == centre else _taken(reduced, widths[unit])
                cover[unit] += shares[place] * taken
