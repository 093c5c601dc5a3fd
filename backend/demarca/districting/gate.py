"""The one gate between the solvers and everyone else.

Solvers offer plans and bounds here, from any thread. Each plan is checked against the hard rules
and rescored before it counts, and the status follows from the best plan and the best bound alone.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Collection

import numpy as np

from demarca.arrays import Floats, Ints, Labels
from demarca.criteria.matching import carried_along, largest_first, numbered_like
from demarca.criteria.scoring.objective import plan_figures, plan_objective, weighted_sums
from demarca.criteria.term_names import TermName
from demarca.criteria.verdict import verdict
from demarca.districting.events import (
    BoundFound,
    ClosestAttempt,
    Event,
    PlanFound,
    Progress,
    Result,
    Status,
)
from demarca.districting.problem import Problem
from demarca.districting.shared_work import SharedWork

RELATIVE_GAP = 1e-6
# Near an objective of zero a relative gap means nothing, so it counts as this many units.
_NEAR_ZERO = 1e-3
# A bound further above a valid plan than this is a defect, not rounding.
_CONTRADICTION = 1e-5

Stopped = Callable[[], bool]


class ContradictionError(RuntimeError):
    """A solver's claim was refuted by a valid plan."""


class Run:
    """It lasts `seconds` from `since`, or only `enough` once it has a plan.

    If it `is_ranked`, a plan that improves on an earlier priority ends it, as its `outranking`.
    """

    def __init__(
        self,
        problem: Problem,
        on_event: Callable[[Event], None] | None = None,
        stopped: Stopped | None = None,
        seconds: float = math.inf,
        *,
        enough: float = math.inf,
        since: float | None = None,
        is_ranked: bool = False,
    ) -> None:
        self.problem, self._is_ranked = problem, is_ranked
        self.best: PlanFound | None = None
        self.outranking: PlanFound | None = None
        self.closest: ClosestAttempt | None = None
        self.numbering_model = problem.numbering_model
        self.bound = -math.inf
        self.infeasible_because: str | None = None
        self.suggestions: deque[Labels] = deque(maxlen=8)
        self.shared_work = SharedWork()
        # Kernels cannot call `should_stop`; they read `halt[0]`, which follows it.
        self.halt = np.zeros(1, np.int64)
        self.floor = problem.floor_without()
        self._term_bounds: dict[frozenset[TermName], float] = {}
        self.has_been_refuted = self._is_closed = False
        self._on_event, self._stopped = on_event, stopped or (lambda: False)
        self._lock = threading.RLock()
        self._started = time.monotonic() if since is None else since
        self._limit = min(seconds, math.inf if problem.spec.work_limit else problem.spec.time_limit)
        self._enough = min(enough, self._limit)

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def remaining(self) -> float:
        return max(0.0, (self._enough if self.best else self._limit) - self.elapsed())

    def should_stop(self) -> bool:
        if self.outranking or self._stopped() or self.remaining() == 0 or self.is_settled():
            self.halt[0] = 1
        return bool(self.halt[0])

    def slack(self) -> float:
        """A bound this near to the best plan proves it optimal."""
        if step := self.problem.exact_step:
            return step / 2
        objective = 0.0 if self.best is None else self.best.objective
        size = max(abs(objective), _NEAR_ZERO * self.problem.objective_unit)
        return min(RELATIVE_GAP * size, self.problem.widest_gap)

    def is_settled(self) -> bool:
        if self.infeasible_because is not None:
            return True
        best = self.best
        return best is not None and best.objective - max(self.bound, self.floor) <= self.slack()

    def close(self) -> None:
        """Stop listening to the solvers."""
        with self._lock:
            self._is_closed, self._on_event = True, None

    def emit(self, event: Event) -> None:
        with self._lock:
            if self._on_event is not None:
                self._on_event(event)

    def say(self, message: str) -> None:
        self.emit(Progress(self.elapsed(), message))

    def offer(self, labels: Labels, source: str, magnitudes: Ints | None = None) -> float | None:
        """The plan's objective, or None if it breaks a hard rule. Any numbering will do."""
        problem = self.problem
        labels = np.array(labels, np.int64)
        if labels.shape != problem.population.shape or labels.min() < 0:
            return None
        if self._is_closed or labels.max() >= problem.districts:
            return None
        labels, magnitudes = self._renumbered(labels, problem.magnitudes_of(labels, magnitudes))
        values = problem.values(labels, magnitudes)
        objective = plan_objective(problem.weighting, values)
        if not math.isfinite(objective) or problem.broken_rules(labels, values, magnitudes):
            return None
        with self._lock:
            plan = PlanFound(self.elapsed(), labels, objective, source, self._members(magnitudes))
            if self.outranking is None and self.improves_a_priority(values):
                self.outranking = plan
            if self.best is None or objective < self.best.objective - 1e-6 * self.slack():
                self.best = plan
                self._refuse_contradiction()
                self.emit(plan)
        return objective

    def improves_a_priority(self, values: Floats) -> bool:
        """Whether a valid plan with these values beats the best one on an earlier priority."""
        problem = self.problem
        if not (self._is_ranked and problem.sum_limits):
            return False
        held = np.array([limit.most for limit in problem.sum_limits])
        sums = weighted_sums(problem.weighting.sums, plan_figures(problem.weighting, values))
        return bool((held - sums > 2 * (problem.weighting.sum_limits - held)).any())

    def suggest(self, labels: Labels) -> None:
        """Hand the search a promising plan that may break a rule."""
        self.suggestions.append(np.array(labels, np.int64))

    def note_attempt(self, labels: Labels, magnitudes: Ints, breach: float) -> None:
        """Keep the least invalid plan, to show if no valid one is found."""
        if self.best is None and (self.closest is None or breach < self.closest.breach):
            labels, magnitudes = self._renumbered(labels, magnitudes)
            self.closest = ClosestAttempt(labels, self._members(magnitudes), breach)

    def raise_bound(self, bound: float, source: str) -> None:
        """Record that no valid plan has an objective below `bound`, which must be finite."""
        if not math.isfinite(bound):
            return
        if step := self.problem.objective_step:
            steps = bound / step
            bound = max(bound, step * math.ceil(steps - 1e-4 - RELATIVE_GAP * abs(steps)))
        with self._lock:
            if bound > self.bound and not self._is_closed:
                self.bound = bound
                self._refuse_contradiction()
                shown = bound if self.best is None else min(bound, self.best.objective)
                self.emit(BoundFound(self.elapsed(), float(shown), source))

    def term_bound(self, names: Collection[TermName]) -> float:
        """The best bound recorded for just these terms."""
        return self._term_bounds.get(frozenset(names).intersection(self.problem.weights), -math.inf)

    def raise_term_bound(self, names: Collection[TermName], bound: float, source: str) -> None:
        """Record the least that some terms add, under `summed_weights`. Such bounds add up."""
        problem = self.problem
        key = frozenset(names).intersection(problem.weights)
        with self._lock:
            self._term_bounds[key] = max(bound, self._term_bounds.get(key, -math.inf))
            gains = {
                terms: least - sum(problem.floors[name] for name in terms)
                for terms, least in self._term_bounds.items()
            }
            counted: set[TermName] = set()
            total = 0.0
            for terms in sorted(gains, key=gains.__getitem__, reverse=True):
                if gains[terms] > 0 and counted.isdisjoint(terms):
                    counted |= terms
                    total += self._term_bounds[terms]
            self.raise_bound(total + problem.floor_without(counted), source)

    def prove_infeasible(self, reason: str) -> None:
        with self._lock:
            if not self._is_closed:
                self.infeasible_because = self.infeasible_because or reason
                self._refuse_contradiction()

    def result(self) -> Result:
        with self._lock:
            best, seconds, is_settled = self.best, self.elapsed(), self.is_settled()
            # A floor of zero or less says nothing, unless a plan reaches it.
            known = max(self.bound, self.floor) if self.floor > 0 or is_settled else self.bound
            bound = float(known) if math.isfinite(known) else None
            if best is None and (reason := self.infeasible_because) is not None:
                return Result("infeasible", None, None, None, seconds, reason, closest=self.closest)
            if best is None:
                message = self._message("unknown", None, bound)
                return Result("unknown", None, None, bound, seconds, message, closest=self.closest)
            if bound is not None:
                is_exact = is_settled and self.problem.exact_step
                bound = best.objective if is_exact else min(bound, best.objective)
            status: Status = "optimal" if is_settled else "feasible"
            message = self._message(status, best.objective, bound)
            return Result(
                status, best.labels, best.objective, bound, seconds, message, best.members
            )

    def _message(self, status: Status, objective: float | None, bound: float | None) -> str:
        return verdict(status, objective, bound, self.problem.weights, self.problem.spec.form).text

    def _members(self, magnitudes: Ints) -> Ints | None:
        return None if self.problem.spec.members is None else magnitudes

    def _renumbered(self, labels: Labels, magnitudes: Ints) -> tuple[Labels, Ints]:
        """District numbers stay put from plan to plan."""
        problem, numbered = self.problem, labels
        if self.best:
            numbered = numbered_like(labels, self.best.labels, problem.population, largest_first)
        elif self.numbering_model is not None:
            numbered = numbered_like(labels, self.numbering_model, problem.population)
        numbered = problem.placement.renumber(numbered, problem.districts)
        return numbered, carried_along(magnitudes, labels, numbered)

    def _refuse_contradiction(self) -> None:
        best = self.best
        if best is None:
            return
        # Rounding grows with the heaviest term, even where that term is zero.
        size = max(abs(best.objective), _NEAR_ZERO * sum(self.problem.weights.values()))
        bound = max(self.bound, self.floor)
        if bound - best.objective > _CONTRADICTION * size or self.infeasible_because is not None:
            claim = self.infeasible_because or f"a bound of {bound}"
            # The solver that made one false claim is not heard again, and nor are the others.
            self.bound, self.floor, self.infeasible_because = -math.inf, -math.inf, None
            self.has_been_refuted, self._is_closed, self.halt[0] = True, True, 1
            raise ContradictionError(f"A valid plan of {best.objective} refutes {claim}")
