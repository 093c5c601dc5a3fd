"""Pack trees into the edges' costs, by the exponential method of multipliers.

An edge's toll is its multiplier times an exponential of its overload. Each round adds the trees
that pay at those tolls, weighs all trees afresh, and moves the multipliers towards the tolls.
Whatever the weights, they give a valid bound.
"""

from collections.abc import Callable, Iterator

import numpy as np

from demarca.arrays import Floats
from demarca.districting.problem import Problem
from demarca.districting.proofs.network import build_network
from demarca.districting.proofs.routing import pool as pools
from demarca.districting.proofs.routing.trees import TREE_SIZE, add_trees

FIRST_ROUNDS, MOST_ROUNDS = 40, 400
# Units visited between two looks at the stop flag.
_SLICE = 200_000
_SWEEPS = 2
# Tolls rise ever more steeply with the load, which makes the loads ever more exact.
_FIRST_STEEPNESS, _STEEPENING, _MOST_STEEPNESS = 3.0, 0.9, 200.0
# The logarithms of the multipliers: the first, the least, and the share of a toll's that they take.
_FIRST_LEVEL, _LEAST_LEVEL, _LEVEL_STEP = -3.0, -7.0, 0.03
# Overloads are measured against at least this share of the mean cost, lest cheap edges jam trees.
_LEAST_SCALE = 0.2


class Routing:
    """`bound` is the best so far on what the edge terms add to the objective."""

    def __init__(self, problem: Problem) -> None:
        self._network, self._upper = build_network(problem), problem.upper
        self._costs, units = 2 * self._network.cut_cost, len(problem.population)
        self._roots = max(min(units, 500), units // 4)
        self._at_once = 1 + int(_SLICE * problem.districts / (TREE_SIZE * units))
        self._pool = pools.empty_pool(units, len(self._costs))
        self._levels = np.where(self._costs > 0, _FIRST_LEVEL, 0.0)
        self._loads = np.zeros(len(self._costs))
        self._random, self._rounds = np.random.default_rng(0), 0
        self.bound = 0.0

    def improve(self, stopped: Callable[[], bool], rounds: int = FIRST_ROUNDS) -> Iterator[float]:
        """Go on to that round. Yields the bound after each."""
        if not self._costs.any() or self._network.population.sum() <= self._upper:
            return
        while self._rounds < rounds and not stopped():
            tolls, pool = self._next_tolls(), self._pool
            self._add_trees(tolls, stopped)
            for _ in range(_SWEEPS):
                pools.sweep(pool, tolls, self._random.permutation(pool.used[0]))
            pools.drop_unused(pool)
            self._loads = pools.loads(pool, pool.used[0], len(self._costs))
            self._rounds += 1
            weight = float(pool.weights[: pool.used[0]].sum())
            self.bound = max(self.bound, _best_scaling(weight, self._loads, self._costs))
            yield self.bound

    def _next_tolls(self) -> pools.Tolls:
        steepness = min(_MOST_STEEPNESS, _FIRST_STEEPNESS + _STEEPENING * self._rounds)
        slopes = steepness / np.maximum(self._costs, _LEAST_SCALE * self._costs.mean())
        overloads = slopes * (self._loads - self._costs)
        self._levels = np.clip(self._levels + _LEVEL_STEP * overloads, _LEAST_LEVEL, 0)
        return pools.Tolls(np.exp(np.clip(self._levels + overloads, -30, 3)), slopes)

    def _add_trees(self, tolls: pools.Tolls, stopped: Callable[[], bool]) -> None:
        roots = self._random.permutation(len(self._network.population))[: self._roots]
        while len(roots) and not stopped():
            some = roots[: self._at_once]
            done = add_trees(self._network, some, self._upper, self._pool, tolls)
            if done < len(some):
                pools.merge_oldest(self._pool, len(self._costs))
            roots = roots[done:]


def _best_scaling(weight: float, loads: Floats, costs: Floats) -> float:
    """The most that scale * weight - sum(max(0, scale * load - cost)) can be."""
    loads, costs = loads[loads > 0], costs[loads > 0]
    scales = np.minimum(costs, 1e6 * loads) / loads
    order = np.argsort(scales)
    scale = scales[order][np.cumsum(loads[order]) >= weight][:1].sum()
    return (1 - 1e-9) * float(scale * weight - np.maximum(0, scale * loads - costs).sum())
