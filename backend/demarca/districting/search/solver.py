"""Large-neighbourhood search: redraw a few neighbouring districts at a time.

The search runs in episodes. Each starts from a new plan or from the best so far, and ends when it
stops improving. Any number of threads may step one search: each redraws its own districts, and its
result counts if no other thread changed them meanwhile.
"""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from demarca.arrays import Ints, Labels
from demarca.criteria.rules.population_window import Window
from demarca.districting.events import PlanFound
from demarca.districting.gate import Run
from demarca.districting.problem import Problem
from demarca.districting.search.adaptive_choice import AdaptiveChoice
from demarca.districting.search.initial_plan import InitialPlans
from demarca.districting.search.neighbourhood_choice import choose_neighbourhood
from demarca.districting.search.offers import Offers
from demarca.districting.search.penalised_problem import ExtraBreach, PenalisedProblem, ScoredPlan
from demarca.districting.search.redraw import Redraw
from demarca.districting.search.redraw_settings import FIRST_PLAN, RedrawSettings, random_settings
from demarca.districting.search.spread_windows import is_narrow, tighter_window

# Steps per district without a gain, after which the first episode ends. Later ones last longer.
_PATIENCE = 10
# A step may lose about this many typical moves' worth, so as to leave a local optimum.
_ACCEPTED_LOSS = 0.3
# The share of episodes that go on from the best plan.
_RESUMING = 0.4
_HOT_RUNS_IF_NARROW = 0.15
# Redraws reach their full length after so many moves for each unit, counted from a head start.
_MOVES_PER_UNIT, _FIRST_MOVES, _LEAST_EFFORT = 10_000, 100_000_000, 0.1
# The search is stale if the best plan is from this first part of the run. Its threads then help
# with proofs, but keep this share of their time.
_STALE, _LEAST_SEARCHING = 0.5, 0.2
# The districts to redraw at once. Among many of few units, a valid plan gains from larger groups.
_SIZES = (2, 2, 3, 3, 4, 4, 5, 6, 6, 8, 8, 10, 13)
_SIZES_AMONG_MANY = (2, 3, 4, 6, 8, 10, 13, 13, 18, 18, 18, 24, 24)
_SMALL_DISTRICT, _CANDIDATES = 100, 8
_SOURCE = "search"


class Search:
    def __init__(self, problem: Problem, run: Run, extra_breach: ExtraBreach | None = None) -> None:
        self.problem, self.run = problem, run
        self.penalised = PenalisedProblem(problem, extra_breach)
        self.initial_plans = InitialPlans(self.penalised)
        self.offers = Offers(run)
        self.moves = self.steps = 0
        self._lock = threading.Lock()
        self._current: ScoredPlan | None = None
        self._resumed: PlanFound | None = None
        self._record = (np.inf, np.inf)
        self._episodes = self._idle_steps = 0
        self._busy = np.zeros(problem.districts, np.int64)
        # The recent share of redraws that missed the population limits.
        self._tightness = 0.0
        self._choice = AdaptiveChoice()

    def work(self, rng: np.random.Generator, until: Callable[[], bool] = lambda: False) -> None:
        """Step until the run stops, the work limit is spent, or `until` holds."""
        limit = (self.problem.spec.work_limit or np.inf) * 1e6
        started, searched = self.run.elapsed(), 0.0

        def is_wanted() -> bool:
            """Unless it has found nothing for so long that this thread does more for a proof."""
            is_due = searched < _LEAST_SEARCHING * (self.run.elapsed() - started)
            return not self.is_stale() or is_due or bool(self.run.suggestions)

        while self.initial_plans.is_possible and self.moves < limit:
            if self.run.should_stop() or until():
                break
            before = self.run.elapsed()
            self.step(rng)
            searched += self.run.elapsed() - before
            self.run.shared_work.help(is_wanted)
        self.offers.flush()

    def is_stale(self) -> bool:
        best = self.run.best
        return best is not None and best.seconds < _STALE * self.run.elapsed()

    def step(self, rng: np.random.Generator) -> None:
        with self._lock:
            self.steps += 1
            if self._current is None or self._is_stalled() or self._has_outside_plan():
                self._begin_episode(rng)
                return
            before = self._current
            window = self._window_to_settle(before, rng)
            group = self.penalised.free_districts
            size, settings = self._choose_redraw(before, rng)
            if window is None:
                group = choose_neighbourhood(self.penalised, before, size, self._busy > 0, rng)
            self._busy[group] += 1
        paced = self.paced(settings)
        redraw = Redraw(self.penalised, before, group, paced, rng, self.run.halt, window)
        labels, magnitudes = redraw.run() if window is None else redraw.settle()
        typical = redraw.typical_change
        with self._lock:
            self._busy[group] -= 1
            self.moves += redraw.moves
            self._idle_steps += 1
            if after := self._merge(before, labels, magnitudes, group):
                missed = self.penalised.is_unbalanced(after, group)
                self._tightness += 0.05 * (missed - self._tightness)
                if before.breach == 0 and window is None:
                    gain = max(0.0, self._record[1] - after.cost) if after.breach == 0 else 0.0
                    self._choice.learn(len(group), settings, gain, redraw.work, typical)
                self._consider(after, _ACCEPTED_LOSS * typical * rng.exponential())

    def _choose_redraw(
        self, scored: ScoredPlan, rng: np.random.Generator
    ) -> tuple[int, RedrawSettings]:
        is_adaptive = scored.breach == 0 and self.penalised.has_many_districts
        are_small = len(scored.labels) < _SMALL_DISTRICT * self.problem.districts
        sizes = _SIZES_AMONG_MANY if is_adaptive and are_small else _SIZES
        candidates = [
            (sizes[rng.integers(len(sizes))], self._random_settings(rng, bool(rng.random() < 0.5)))
            for _ in range(_CANDIDATES if is_adaptive else 1)
        ]
        return self._choice.choose(candidates, rng) if is_adaptive else candidates[0]

    def _random_settings(self, rng: np.random.Generator, fresh: bool) -> RedrawSettings:
        # Settling meets a narrow window far more often than the long, hot runs for a tight one.
        window = self._current.window if self._current else self.problem.data.window
        share = _HOT_RUNS_IF_NARROW if is_narrow(window, self.penalised.grains[0]) else 1.0
        return random_settings(rng, fresh, share * self._tightness)

    def paced(self, settings: RedrawSettings) -> RedrawSettings:
        """On a large layer, quick redraws everywhere come before thorough ones anywhere."""
        effort = (self.moves + _FIRST_MOVES) / (_MOVES_PER_UNIT * len(self.problem.population))
        return replace(settings, sweeps=settings.sweeps * min(1.0, max(_LEAST_EFFORT, effort)))

    def _window_to_settle(self, scored: ScoredPlan, rng: np.random.Generator) -> Window | None:
        """A window into which to bring the whole plan, if this step should."""
        penalised, data = self.penalised, self.problem.data
        free, weighting = penalised.free_districts, penalised.weighting
        if not penalised.can_redraw_whole:
            return None
        if is_narrow(scored.window, penalised.grains[0]) and penalised.is_unbalanced(scored, free):
            return scored.window if rng.random() < 0.3 else None
        if scored.breach == 0 and weighting.weights[weighting.is_spread].any():
            return tighter_window(data, scored.per_member, rng) if rng.random() < 0.3 else None
        return None

    def _is_stalled(self) -> bool:
        patience = _PATIENCE * len(self.penalised.free_districts) * self._episodes**0.3
        return self._idle_steps > patience

    def _has_outside_plan(self) -> bool:
        """Whether another solver has a plan that the search has not yet worked on."""
        best = self.run.best
        is_new = best is not None and best.source != _SOURCE and best is not self._resumed
        return is_new or bool(self.run.suggestions)

    def _begin_episode(self, rng: np.random.Generator) -> None:
        self._record, self._idle_steps = (np.inf, np.inf), 0
        self.offers.flush()
        self._adopt(self._first_plan_of_episode(rng))
        self._episodes += 1
        self.moves += len(self.problem.population)

    def _first_plan_of_episode(self, rng: np.random.Generator) -> ScoredPlan:
        problem, run = self.problem, self.run
        is_first = self._episodes == 0
        if run.suggestions:
            return self.initial_plans.complete(run.suggestions.pop(), rng)
        if (best := run.best) and (
            is_first or self._has_outside_plan() or rng.random() < _RESUMING
        ):
            self._resumed = best
            return self.penalised.score(
                best.labels, problem.magnitudes_of(best.labels, best.members)
            )
        known, odds = problem.start, 0.2
        if "continuity" in problem.terms_in_use and (known is None or not is_first):
            known, odds = problem.data.previous.codes, 0.8
        is_known = known is not None and (known[problem.is_free] >= 0).any()
        if known is not None and is_known and (is_first or rng.random() < odds):
            return self.initial_plans.complete(known, rng)
        is_plain = is_first or not self.penalised.can_redraw_whole
        settings = self.paced(FIRST_PLAN if is_plain else self._random_settings(rng, True))
        return self.initial_plans.fresh(rng, run.halt, settings)

    def _merge(
        self, before: ScoredPlan, labels: Labels, magnitudes: Ints, group: Ints
    ) -> ScoredPlan | None:
        """The current plan with a redrawn group; None if its area has changed meanwhile."""
        current = self._current or before
        if current is not before:
            in_group = np.zeros(self.problem.districts, bool)
            in_group[group] = True
            inside = in_group[before.labels]
            if not np.array_equal(inside, in_group[current.labels]):
                return None
            if not np.array_equal(before.magnitudes[group], current.magnitudes[group]):
                return None
            labels = np.where(inside, labels, current.labels)
            magnitudes = np.where(in_group, magnitudes, current.magnitudes)
        return self.penalised.score(labels, magnitudes, current, group)

    def _consider(self, after: ScoredPlan, allowance: float) -> None:
        current = self._current or after
        is_as_valid = after.breach <= current.breach * (1 + 1e-9)
        is_more_valid = after.breach < current.breach * (1 - 1e-9)
        if is_more_valid or (is_as_valid and after.cost <= current.cost + allowance):
            self._adopt(after)
        elif after.breach == 0:
            # Whatever it costs, it may be the best on an earlier priority.
            self.offers.add(after, _SOURCE)

    def _adopt(self, scored: ScoredPlan) -> None:
        self._current = scored
        breach, cost = self._record
        is_better = scored.breach == 0 and scored.cost < cost - 1e-9 * abs(scored.cost)
        if is_better or scored.breach < 0.99 * breach:
            self._record, self._idle_steps = (scored.breach, scored.cost), 0
        if scored.breach > 0:
            self.run.note_attempt(scored.labels, scored.magnitudes, scored.breach)
        else:
            self.offers.add(scored, _SOURCE)
