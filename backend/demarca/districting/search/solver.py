"""Large-neighbourhood search: redraw a few neighbouring districts at a time.

The search runs in episodes. Each starts from a new plan or from the best so far, and ends when it
stops improving. Any number of threads may step one search: each redraws its own districts, and its
result counts if no other thread changed them meanwhile.
"""

import threading
from collections.abc import Callable

import numpy as np

from demarca.arrays import Ints, Labels
from demarca.districting.problem import Problem
from demarca.districting.run import Run
from demarca.districting.search.dice import dice_from
from demarca.districting.search.groups import grow_group
from demarca.districting.search.landscape import ExtraBreach, Landscape, Standing
from demarca.districting.search.rebuild import Rebuild
from demarca.districting.search.recipes import FIRST_PLAN, Recipe, random_recipe
from demarca.districting.search.starter import Starter

_GROUP_SIZES = (2, 2, 3, 3, 3, 4, 4, 5, 6, 8)
# The table of distances to centres has a cell per node and district.
_MOST_PULLS = 5_000_000
PATIENCE = 10
WARMTH = 0.3
RESUME = 0.4


class Search:
    def __init__(self, problem: Problem, run: Run, extra_breach: ExtraBreach | None = None) -> None:
        self.problem, self.run = problem, run
        self.landscape = Landscape(problem, extra_breach)
        self.starter = Starter(self.landscape)
        self.is_possible = self.starter.is_possible
        self.moves = self.steps = 0
        self._lock = threading.Lock()
        self._current: Standing | None = None
        self._record = (np.inf, np.inf)
        self._episodes, self._idle_steps = 0, 0
        self._is_open = np.isin(np.arange(problem.districts), self.landscape.free_districts)
        self._busy = np.zeros(problem.districts, np.int64)

    def work(self, rng: np.random.Generator, until: Callable[[], bool] = lambda: False) -> None:
        """Step until the run stops or the work limit is spent."""
        limit = (self.problem.spec.work_limit or np.inf) * 1e6
        while self.is_possible and self.moves < limit and not (self.run.should_stop() or until()):
            self.step(rng)

    def step(self, rng: np.random.Generator) -> None:
        with self._lock:
            self.steps += 1
            if self._current is None or self._is_stalled():
                self._begin_episode(rng)
                return
            before, group = self._current, self._choose_group(self._current, rng)
            self._busy[group] += 1
        recipe = random_recipe(rng, fresh=bool(rng.random() < 0.6))
        rebuild = Rebuild(self.landscape, before, group, recipe, rng, self.run.halt)
        labels = rebuild.run()
        with self._lock:
            self._busy[group] -= 1
            self.moves += rebuild.moves
            self._idle_steps += 1
            self._settle(
                before, labels, group, WARMTH * rebuild.typical_change * rng.exponential(), recipe
            )

    def _is_stalled(self) -> bool:
        patience = PATIENCE * len(self.landscape.free_districts) * (1 + self._episodes) ** 0.3
        return self._idle_steps > patience

    def _begin_episode(self, rng: np.random.Generator) -> None:
        self._record, self._idle_steps = (np.inf, np.inf), 0
        self._adopt(self._opening(rng))
        self._episodes += 1
        self.moves += len(self.problem.population)

    def _opening(self, rng: np.random.Generator) -> Standing:
        problem, run = self.problem, self.run
        is_first = self._episodes == 0
        if run.best is not None and (is_first or rng.random() < RESUME):
            return self.starter.complete(run.best.labels, rng)
        if run.suggestions:
            return self.starter.complete(run.suggestions.pop(), rng)
        known = problem.start
        if "continuity" in problem.terms_in_use and (known is None or not is_first):
            known = problem.data.previous.codes
        if known is not None and (known >= 0)[problem.is_free].any():
            odds = 0.8 if "continuity" in problem.terms_in_use else 0.2
            if is_first or rng.random() < odds:
                return self.starter.complete(known, rng)
        is_plain = is_first or not self._fits(problem.districts)
        recipe = FIRST_PLAN if is_plain else random_recipe(rng, fresh=True)
        return self.starter.fresh(rng, run.halt, recipe)

    def _fits(self, districts: int) -> bool:
        cells = len(self.problem.population) / self.problem.districts * districts**2
        return not len(self.landscape.model.distances.slots) or cells <= _MOST_PULLS

    def _choose_group(self, standing: Standing, rng: np.random.Generator) -> Ints:
        free = self.landscape.free_districts
        is_valid = standing.breach == 0
        whole_odds = min(0.05, 0.5 / len(free)) if is_valid else 0.2
        if rng.random() < whole_odds and self._fits(len(free)):
            return free
        is_open = self._is_open & (self._busy == 0)
        if is_open.sum() < len(free) * 0.6:
            is_open = self._is_open
        odds = is_open * (1e-9 + (standing.strain > 0) + 0.1 * is_open / is_open.sum())
        if is_valid and self.landscape.weighting.bottleneck:
            worst = np.where(is_open, standing.values @ self.landscape.weighting.weights, -np.inf)
            odds[worst.argmax()] *= len(free)
        seed = rng.choice(len(odds), p=odds / odds.sum())
        size = rng.choice(_GROUP_SIZES)
        graph = self.landscape.model.graph
        return grow_group(graph, standing.labels, is_open, seed, size, dice_from(rng))

    def _settle(
        self, before: Standing, labels: Labels, group: Ints, allowance: float, recipe: Recipe
    ) -> None:
        current = self._current
        assert current is not None
        if current is not before:
            in_group = np.isin(np.arange(self.problem.districts), group)
            inside = in_group[before.labels]
            if not np.array_equal(inside, in_group[current.labels]):
                return
            labels = np.where(inside, labels, current.labels)
        after = self.landscape.stand(labels, current, group)
        is_as_valid = after.breach <= current.breach * (1 + 1e-9)
        is_more_valid = after.breach < current.breach * (1 - 1e-9)
        if is_more_valid or (is_as_valid and after.merit <= current.merit + allowance):
            self._adopt(after)

    def _adopt(self, standing: Standing) -> None:
        self._current = standing
        breach, merit = self._record
        is_better = standing.breach <= breach and standing.merit < merit - 1e-9 * abs(
            standing.merit
        )
        if standing.breach < 0.99 * breach or (is_better and standing.breach == 0):
            self._record, self._idle_steps = (standing.breach, standing.merit), 0
        best = self.run.best
        if standing.breach == 0 and (best is None or standing.objective < best.objective):
            self.run.offer(standing.labels, "search")
