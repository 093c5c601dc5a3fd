"""A heuristic pricer that grows a cluster from each root, best-priced neighbour first."""

from collections.abc import Iterator

import numpy as np

from demarca.arrays import Flags, Floats
from demarca.clustering.columns import Columns
from demarca.clustering.custom.problem import ClusterProblem
from demarca.clustering.plugins import Priced, ShouldStop
from demarca.clustering.prices import Prices

_ENOUGH_COLUMNS = 20
_MEASURED_PER_ROOT = 2


class GreedyPricer:
    """It steers by the node variables' costs and rows, and measures only its best guesses."""

    name = "greedy"

    def __init__(self, problem: ClusterProblem) -> None:
        self._problem = problem
        self._neighbours = [list(problem.graph[node]) for node in problem.graph]

    def price(self, prices: Prices, should_stop: ShouldStop) -> Priced:
        problem = self._problem
        costs = prices.cost_weight * problem.rows.costs - prices.nodes
        found = problem.master.no_columns
        for root in np.argsort(costs, kind="stable").tolist():
            if len(found) >= _ENOUGH_COLUMNS or should_stop():
                break
            stages = np.array(list(self._grow(root, costs, prices))).reshape(-1, len(costs)) > 0
            guesses = Columns(stages, stages @ costs, np.zeros((len(stages), 0)))
            guesses = guesses[prices.allow(guesses)]
            best = guesses[np.argsort(guesses.costs, kind="stable")[:_MEASURED_PER_ROOT]]
            found = Columns.join(found, prices.best(problem.measure(best.members), 1))
        return Priced(found)

    def _grow(self, root: int, costs: Floats, prices: Prices) -> Iterator[Flags]:
        """The stages of the growth that meet the rows on node variables."""
        rows, rules = self._problem.rows, prices.restrictions
        members, near = np.zeros(len(costs), np.bool_), np.arange(len(costs)) == root
        while True:
            candidates = near & ~members & rows.may_add(members)
            for nodes in rules.apart:
                missing = [node for node in nodes if not members[node]]
                candidates[missing] &= len(missing) > 1
            if not candidates.any():
                return
            urgency = np.where(candidates, costs, np.inf)
            for pair in map(list, rules.together):
                if members[pair].any():
                    urgency[pair] = np.where(candidates[pair], -np.inf, np.inf)
            node = int(urgency.argmin())
            members[node], near[self._neighbours[node]] = True, True
            if rows.accept(members):
                yield members.copy()
