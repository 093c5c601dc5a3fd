"""Hand the search's better plans to the gate, and on a large layer only some of them."""

import threading

from demarca.districting.gate import Run
from demarca.districting.search.penalised_problem import ScoredPlan

# The gate checks the whole layer, while a step redraws a few districts of it.
_UNITS_PER_SKIPPED_PLAN = 8000


class Offers:
    """Plans are counted, not timed, so that a run with a work limit repeats."""

    def __init__(self, run: Run) -> None:
        self._run, self._lock = run, threading.Lock()
        self._most_skipped = len(run.problem.population) // _UNITS_PER_SKIPPED_PLAN
        self._held: tuple[ScoredPlan, str] | None = None
        self._skipped = 0

    @property
    def least(self) -> float:
        """The objective of the best plan, whether or not the gate has it yet."""
        plans = [self._run.best, held[0] if (held := self._held) else None]
        return min((plan.objective for plan in plans if plan), default=float("inf"))

    def add(self, plan: ScoredPlan, source: str) -> None:
        """The plan must be valid. It may be held back until `flush`."""
        if self._run.improves_a_priority(plan.values):
            self._run.offer(plan.labels, source, plan.magnitudes)
            return
        with self._lock:
            if plan.objective >= self.least:
                return
            self._held, self._skipped = (plan, source), self._skipped + 1
        if self._run.best is None or self._skipped > self._most_skipped:
            self.flush()

    def flush(self) -> None:
        with self._lock:
            if self._held:
                plan, source = self._held
                self._run.offer(plan.labels, source, plan.magnitudes)
                self._held, self._skipped = None, 0
