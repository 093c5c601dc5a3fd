"""Each centre's best fractional district at given unit prices, exactly and softened.

A softened knapsack takes a unit gradually as its reduced cost falls through the unit's `width`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demarca.arrays import Floats, Ints
from demarca.compiled import inlined, tight_kernel


class Knapsacks(NamedTuple):
    costs: NDArray[np.float32]  # centre by unit
    population: Floats
    lower: float
    upper: float
    person_prices: Floats  # per centre, kept from one evaluation to the next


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
        if abs(wanted - people) <= 1e-6 * knapsacks.upper:
            break
        low, high = (price, high) if wanted > people else (low, price)
        stride *= 2
        after = price + min(stride, max(-stride, (wanted - people) / slope))
        if after == price:
            break
        if not low < after < high:
            after = (low + high) / 2
        price = 0.0 if after * price < 0 else after
    return price


@tight_kernel
def fill_knapsacks(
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
def add_cover(
    knapsacks: Knapsacks,
    centres: Ints,
    duals: Floats,
    widths: Floats,
    shares: Floats,
    cover: Floats,
) -> None:
    """Add what each softened knapsack takes, times its share. Fill them first."""
    for place, centre in enumerate(centres):
        if shares[place] > 1e-9:
            costs, price = knapsacks.costs[centre], knapsacks.person_prices[centre]
            for unit in range(len(costs)):
                reduced = costs[unit] - duals[unit] - price * knapsacks.population[unit]
                taken = 1.0 if unit == centre else _taken(reduced, widths[unit])
                cover[unit] += shares[place] * taken
