"""Prove a lone centre term: branch on where the centres lie, until they are fixed.

The Lagrangian relaxation bounds each branch, and its prices remove the centres that no better plan
can have. With fixed centres, what is left is a small integer programme.
"""

import heapq
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.districting.gate import Run
from demarca.districting.proofs import terms
from demarca.districting.proofs.centres.assignment import bound_assignments
from demarca.districting.proofs.centres.assignment_model import SOURCE
from demarca.districting.proofs.centres.lagrangian import CentrePrices, ascend
from demarca.districting.proofs.centres.zones import Zones

_STAGES, _PASSES, _STEPS = (2, 3, 4), 1, 25
_MOST_OPEN_BRANCHES = 10_000
# Fixed centres are first solved up to this share above their bound, then ever further.
_FIRST_WIDTH, _WIDENING, _WIDENING_WITHOUT_A_PLAN = 5e-4, 2.0, 50.0


@dataclass(frozen=True, order=True)
class _Branch:
    """`prices` are for these `zones` if they have a `width`, and else their parent's."""

    bound: float
    zones: Zones = field(compare=False)
    prices: CentrePrices = field(compare=False)
    width: float = field(compare=False, default=0.0)


def prove_by_hess(run: Run, prices: CentrePrices, stopped: Callable[[], bool]) -> None:
    """Raise the run's bound until it meets the best plan, or `stopped` says so."""
    if prices.bound > 0:
        run.shared_work.run(_Tree(run, prices, stopped).work)


class _Tree:
    """Best first, on any number of threads."""

    def __init__(self, run: Run, prices: CentrePrices, stopped: Callable[[], bool]) -> None:
        self._run, self._stopped, self._root = run, stopped, prices
        self._changed = threading.Condition()
        self._waiting = self._divide(prices, prices.bound)
        heapq.heapify(self._waiting)
        self._under_way: list[float] = []
        # The least bound of the branches that were given up, or closed by a plan.
        self._left = math.inf

    def work(self, is_wanted_elsewhere: Callable[[], bool]) -> None:
        while not is_wanted_elsewhere() and (branch := self._take()):
            children = [branch]
            try:
                children = self._work_on(branch)
            finally:
                self._put_back(branch, children)

    def _take(self) -> _Branch | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self._under_way)
            is_open = 0 < len(self._waiting) < _MOST_OPEN_BRANCHES
            if not is_open or self._waiting[0].bound >= self._left or self._stopped():
                return None
            self._under_way.append(self._waiting[0].bound)
            return heapq.heappop(self._waiting)

    def _put_back(self, branch: _Branch, children: list[_Branch]) -> None:
        with self._changed:
            self._under_way.remove(branch.bound)
            for child in children:
                heapq.heappush(self._waiting, child)
            self._changed.notify_all()
            bounds = [each.bound for each in self._waiting[:1]] + self._under_way
            self._run.raise_bound(min(self._cutoff(), self._left, *bounds), SOURCE)

    def _cutoff(self) -> float:
        """No plan above this is worth finding. It never rises."""
        run = self._run
        if run.best is None:
            return math.inf
        return run.best.objective - max(run.slack() / 2, run.problem.objective_step / 2)

    def _work_on(self, branch: _Branch) -> list[_Branch]:
        """What is left of the branch."""
        if branch.bound >= self._cutoff():
            return []
        if branch.width:
            return self._assign(branch)
        prices = None
        for prices in ascend(branch.prices, branch.zones, _STAGES, _PASSES, _STEPS, self._stopped):
            if prices.bound >= self._cutoff():
                return []
        return [branch] if prices is None else self._divide(prices, max(branch.bound, prices.bound))

    def _divide(self, prices: CentrePrices, bound: float) -> list[_Branch]:
        if prices.zones.are_fixed:
            return [_Branch(bound, prices.zones, prices, _FIRST_WIDTH)]
        penalties = prices.zones.penalties(prices.values)
        is_kept = (penalties == 0) | (prices.bound + penalties < self._cutoff())
        zones = prices.zones.where(is_kept)
        parts = (
            [zones] if zones.are_fixed else zones.branches(prices.shares[is_kept], self._distances)
        )
        values = np.zeros(len(prices.duals))
        values[prices.zones.centres] = prices.values
        base = prices.bound - prices.zones.least_sum(prices.values)
        return [
            _Branch(max(bound, base + part.least_sum(values[part.centres])), part, prices)
            for part in parts
        ]

    def _assign(self, branch: _Branch) -> list[_Branch]:
        level = branch.bound * (1 + branch.width)
        if self._cutoff() < level * (1 + branch.width):
            level = self._cutoff()
        bound = max(branch.bound, bound_assignments(self._run, branch.prices, level, self._stopped))
        if bound >= level:
            widening = _WIDENING if self._run.best else _WIDENING_WITHOUT_A_PLAN
            return [replace(branch, bound=bound, width=widening * branch.width)]
        # It was stopped, or its best plan is found. That may break a rule that is left out here.
        with self._changed:
            self._left = min(self._left, bound)
        return []

    def _distances(self, first: Ints, second: Ints) -> Floats:
        positions = self._run.problem.data.positions
        if self._root.term == "inertia" and positions is not None:
            return terms.distances(positions[first], positions[second])
        return self._root.knapsacks.costs[np.ix_(first, second)].astype(np.float64)
