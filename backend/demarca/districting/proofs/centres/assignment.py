"""Assign the units to fixed centres: bound what that costs, and find good plans on the way."""

import math
from collections.abc import Callable

import numpy as np

from demarca.arrays import Flags, Floats
from demarca.criteria.scoring.model import adjacency_matrix
from demarca.districting.gate import RELATIVE_GAP, Run
from demarca.districting.proofs import terms
from demarca.districting.proofs.centres.assignment_model import AssignmentModel, pieces_of
from demarca.districting.proofs.centres.lagrangian import CentrePrices

# A plan is sought around the centres if the best one is this many times as far above as `level`.
_WORTH_A_PLAN = 3
_LOW_STAKE = 0.75


def bound_assignments(
    run: Run, prices: CentrePrices, level: float, stopped: Callable[[], bool]
) -> float:
    """Offer the best plan up to `level` around the fixed centres of `prices`.

    Returns what every plan around them costs at least, which is `level` or more if none is below.
    """
    centres = _Centres(run, prices, stopped)
    # No assignment costs this much.
    ceiling = 2 * float(np.where(np.isfinite(centres.costs), centres.costs, 0).max(axis=0).sum())
    if level > ceiling + 1:
        bound = centres.bound(ceiling + 1)
        return math.inf if bound >= ceiling + 1 else bound
    width, best = level - centres.base, run.best
    is_far = best is None or level < best.objective - _WORTH_A_PLAN * width
    if is_far and not (best and centres.find_plan(width)):
        run.suggest(centres.penalties.argmin(axis=0))
    return centres.bound(level)


class _Centres:
    """A plan around them costs at least `base` plus its assignments' `penalties`."""

    def __init__(self, run: Run, prices: CentrePrices, stopped: Callable[[], bool]) -> None:
        problem, centres = run.problem, prices.zones.centres
        self._run, self._centres, self._stopped = run, centres, stopped
        self._graph = adjacency_matrix(problem.model.graph)
        self.costs = terms.centre_costs(problem, prices.term, centres)
        self._prices = prices.knapsacks.person_prices[centres]
        reduced = self.costs - np.outer(self._prices, problem.population)
        reduced[:, centres] += np.where(np.eye(len(centres), dtype=bool), 0, np.inf)
        least = reduced.min(axis=0)
        limits = np.where(self._prices > 0, problem.lower, problem.upper)
        self.base = float(least.sum() + self._prices @ limits)
        self.penalties: Floats = reduced - least

    def bound(self, level: float) -> float:
        model = self._model(self._allowed(level), level)
        return model.solve(self._stopped) if model else level

    def find_plan(self, width: float) -> bool:
        """Whole units cost most where neighbouring centres' prices differ most. So settle those
        units first, with the others divisible, and then the others.
        """
        run, before = self._run, self._run.best
        level = self.base + _WORTH_A_PLAN * width
        allowed = self._allowed(level)
        prices = np.ma.masked_array(np.outer(self._prices, run.problem.population), ~allowed)
        is_low = prices.ptp(axis=0).filled(0) < _LOW_STAKE * width
        first = self._model(allowed, level, is_low & (run.problem.population > 0))
        if first:
            first.solve(self._stopped, most_restarts=1)
        if first and first.labels is not None:
            is_kept = is_low | (first.labels == np.arange(len(allowed))[:, None])
            if second := self._model(allowed & is_kept, level):
                second.solve(lambda: self._stopped() or run.best is not before, most_restarts=1)
        return run.best is not before

    def _allowed(self, level: float) -> Flags:
        return self.penalties <= level * (1 + RELATIVE_GAP) - self.base

    def _model(
        self, allowed: Flags, level: float, is_divisible: Flags | None = None
    ) -> AssignmentModel | None:
        """None if that leaves some unit no way to any centre."""
        allowed = allowed.copy()
        for row, centre in zip(allowed, self._centres, strict=True):
            numbers = pieces_of(self._graph, row)
            row &= numbers == numbers[centre]
        if not allowed.any(axis=0).all():
            return None
        return AssignmentModel(
            self._run, self._graph, self._centres, self.costs, allowed, level, is_divisible
        )
