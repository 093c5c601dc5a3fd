"""Estimate the master's prices: price by tabu search and move the prices, in turn."""

from collections.abc import Callable

import numpy as np

from demarca.arrays import Floats, Ints, Labels
from demarca.districting.proofs.local_pricing import master
from demarca.districting.proofs.local_pricing.columns import (
    add_column,
    add_plan,
    clear,
    copy_columns,
    no_columns,
    reduced_costs,
)
from demarca.districting.proofs.local_pricing.prices import CutGraph, Prices
from demarca.districting.proofs.local_pricing.tabu_pricer import search_from
from demarca.random import random_state

# Columns for each unit: in the pool, in the master, and new in one round.
_POOLED, _IN_MASTER, _NEW = 60, 12, 8
_STEPS_PER_UNIT, _MASTER_STEPS = 9, 60
_WALKS_AT_ONCE = 100
# As multiples of the softness: columns that are worth keeping, and worth starting a walk from.
_KEPT, _STARTED = 6, 2
_REACH = 0.085


class ColumnGeneration:
    """`typical` is the cost of a district in the plan that it started from."""

    def __init__(self, graph: CutGraph, labels: Labels, rng: np.random.Generator) -> None:
        self.graph, self._rng, units = graph, rng, len(labels)
        self._size = units / (labels.max() + 1)
        self._scratch = np.zeros(units, np.int64)
        self.pool, self._found = (no_columns(units, _POOLED * units, self._size) for _ in range(2))
        costs = add_plan(self.pool, graph, labels)
        for unit in np.flatnonzero(graph.people <= graph.upper):
            excess = max(0.0, graph.people[unit] - graph.lower)
            add_column(self.pool, np.array([unit]), graph.outlines[unit], excess)
        self.typical = float(costs.mean())
        self.prices = Prices(0.9 * (costs / np.bincount(labels))[labels], 0.4 * self.typical)

    def round(self, softness: float, stopped: Callable[[], bool]) -> int:
        """Returns how many new columns had a negative reduced cost."""
        missed = self._price(softness, stopped)
        chosen = _cheapest(reduced_costs(self.pool, self.prices), _IN_MASTER * len(self._scratch))
        reach = _REACH * (softness * self.typical) ** 0.5
        self.prices = master.improve(
            self.graph, self.pool, chosen, self.prices, softness, reach, _MASTER_STEPS, stopped
        )
        return missed

    def tightest_prices(self) -> Prices:
        """Scaled so that the pool's cheapest column has a reduced cost of zero."""
        costs = self.pool.costs[: self.pool.used[0]]
        earned = costs - reduced_costs(self.pool, self.prices)
        # A set that cuts nothing fits no scale, and the exact pricer sees to it.
        counts = (earned > 0) & (costs > 0.1 * self.typical)
        return self.prices.scaled(float((costs[counts] / earned[counts]).min(initial=2.0)))

    def _price(self, softness: float, stopped: Callable[[], bool]) -> int:
        units, rng, found = len(self._scratch), self._rng, self._found
        reduced = reduced_costs(self.pool, self.prices)
        if len(reduced) > (_POOLED - 2 * _NEW) * units:
            reduced = self._drop_dearest(reduced)
        odds = np.exp((max(0, reduced.min()) - np.maximum(reduced, 0)) / (_STARTED * softness))
        odds = 0.75 * odds / odds.sum() + 0.25 / len(odds)
        starts = rng.choice(len(odds), 1 + int(16 * units / self._size), p=odds)
        steps, threshold = int(_STEPS_PER_UNIT * self._size), _KEPT * softness
        clear(found)
        for some in np.array_split(starts, 1 + len(starts) // _WALKS_AT_ONCE):
            if not stopped():
                search_from(
                    self.graph, self.prices, self.pool, some, steps, threshold, found,
                    random_state(rng),
                )  # fmt: skip
        reduced = reduced_costs(found, self.prices)
        copy_columns(found, _cheapest(reduced, _NEW * units), self.pool, self._scratch)
        return int((reduced < 0).sum())

    def _drop_dearest(self, reduced: Floats) -> Floats:
        kept = _cheapest(reduced, len(reduced) // 2)
        clear(self._found)
        copy_columns(self.pool, kept, self._found, self._scratch)
        self.pool, self._found = self._found, self.pool
        return reduced[kept]


def _cheapest(reduced: Floats, count: int) -> Ints:
    return np.sort(np.argsort(reduced)[:count])
