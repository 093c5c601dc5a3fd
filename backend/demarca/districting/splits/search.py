"""Group first, then draw: a search whose plans keep each district inside one group of regions.

An episode starts from a new grouping, or from the groups of the best plan. A step redraws the
districts of one group, or regroups a few neighbouring groups and draws the new ones.
"""

import math

import numpy as np

from demarca.arrays import Labels
from demarca.criteria.rules.population_window import Window
from demarca.districting.gate import Stopped
from demarca.districting.search.penalised_problem import ScoredPlan
from demarca.districting.search.solver import Search
from demarca.districting.splits.drawing import Drawer, Group, is_no_worse
from demarca.districting.splits.region_level import Found, RegionLevel
from demarca.districting.splits.regrouping import Regrouping

SOURCE = "groupings"
# Steps per district without a gain, after which the first episode ends. Later ones last longer.
_PATIENCE, _PATIENCE_WHEN_BEHIND = 3, 0.1
# The share of the work that goes on from the best plan, and of new episodes that begin their walk
# at the most groups.
_RESUMING, _FROM_MOST_GROUPS = 0.4, 0.5
_REGROUPED = (2, 2, 3, 3, 4, 4, 5, 6, 8)
_MORE_DRAWINGS = 2
# The odds of redrawing a group rather than regrouping it. They fall with each fruitless redraw.
_REDRAWING, _REDRAWING_IF_FLAWED = 0.7, 0.9
# A flawed group is excluded after this many redraws per district without a gain.
_FAILURES_PER_DISTRICT = 5
# What a step's own work and a node of a walk take, in moves of the search.
_MOVES_PER_STEP, _MOVES_PER_NODE = 20_000, 0.5
_HEAD_START, _LONGEST_START = 0.03, 60.0
# This search's share of the work while it has the best plan, while it has not, and once several
# new groupings have all given plans that are invalid or far worse.
_LEADING_SHARE, _TRAILING_SHARE, _LEAST_SHARE = 0.75, 0.4, 0.15
# Beyond so many units times districts, borders take the whole run to polish. Groups then only give
# a first plan, and all threads go on with that one in the ordinary search.
_HUGE = 10_000_000
_FRESH_EPISODES_TO_JUDGE, _FAR_WORSE = 3, 0.05


def search_by_groupings(
    search: Search, levels: list[RegionLevel], rng: np.random.Generator, stopped: Stopped
) -> None:
    """Take turns with the ordinary search, which also polishes the plans found here."""
    run, limit = search.run, (search.problem.spec.work_limit or math.inf) * 1e6
    searches = [GroupedSearch(search, level, rng, stopped) for level in levels]
    # The ordinary search's first plans have many splits, and take long if there are many districts.
    owed = -_HEAD_START * min(run.remaining(), _LONGEST_START) if limit == math.inf else 0.0

    def clock() -> float:
        """Counted work makes a run repeat, but the threads all add to the count."""
        return run.elapsed() if limit == math.inf else search.moves

    while search.initial_plans.is_possible and search.moves < limit and not stopped():
        started, share = clock(), max((each.share() for each in searches), default=0.0)
        if owed > 0 or not searches:
            search.step(rng)
            owed -= (clock() - started) * share
        else:
            moves = min(searches, key=lambda each: each.moves).step()
            search.moves += moves
            owed += (clock() - started) * (1 - share)
    search.offers.flush()


class GroupedSearch:
    def __init__(
        self, search: Search, level: RegionLevel, rng: np.random.Generator, stopped: Stopped
    ) -> None:
        self._run, self._penalised, self._level = search.run, search.penalised, level
        self._rng, self._stopped, self._drawer = rng, stopped, Drawer(search, level, rng)
        self._offers = search.offers
        self._regrouping = Regrouping(level, level.window, rng, stopped)
        self._magnitudes = np.full(level.problem.districts, level.problem.magnitudes.sizes[0])
        self._plan: ScoredPlan | None = None
        self._groups: list[Group] = []
        self._is_flawed: list[bool] = []
        self._record = (math.inf, math.inf)
        self._is_resumed = False
        problem = level.problem
        is_huge = problem.districts * len(problem.population) > _HUGE
        self._only_starts = (
            is_huge and search.penalised.edge_weights.any() and not problem.sum_limits
        )
        self._fresh_episodes, self._least_fresh = 0, math.inf
        self.moves = self._resumed_moves = self._episodes = self._idle_steps = self._most_seen = 0

    def step(self) -> int:
        """Returns its work, in moves."""
        patience = _PATIENCE * len(self._penalised.free_districts) * self._episodes**0.3
        best, plan = self._run.best, self._plan
        if (
            best
            and plan
            and not any(self._is_flawed)
            and plan.objective > best.objective
            and not self._is_resumed
        ):
            patience *= _PATIENCE_WHEN_BEHIND
        self._idle_steps += 1
        if self._plan is None or self._idle_steps > patience or self._has_more_groups():
            self._begin_episode()
        else:
            self._vary(self._plan)
        moves = (
            _MOVES_PER_STEP + self._drawer.moves + int(_MOVES_PER_NODE * self._regrouping.effort)
        )
        self.moves += moves
        self._resumed_moves += moves * self._is_resumed
        self._drawer.moves = self._regrouping.effort = 0
        return moves

    def share(self) -> float:
        """The part of a thread's work that it deserves."""
        best, is_judged = self._run.best, self._fresh_episodes > _FRESH_EPISODES_TO_JUDGE
        if best is None:
            return _LEAST_SHARE if is_judged else _LEADING_SHARE
        if (
            self._only_starts
            and self._plan is not None
            and best.objective <= self._least_fresh < math.inf
        ):
            return 0.0
        if best.source == SOURCE:
            return _LEADING_SHARE
        is_far_worse = self._least_fresh - best.objective > _FAR_WORSE * abs(best.objective)
        return _LEAST_SHARE if is_judged and is_far_worse else _TRAILING_SHARE

    def _has_more_groups(self) -> bool:
        return self._level.most_found > self._most_seen

    def _begin_episode(self) -> None:
        run, is_first, is_new = self._run, self._episodes == 0, self._has_more_groups()
        if self._plan is not None and self._plan.breach > 0 and run.best is None:
            run.suggest(self._plan.labels)
        self._offers.flush()
        self._episodes += 1
        self._plan, self._record, self._idle_steps = None, (math.inf, math.inf), 0
        # A plan that holds an earlier priority is hard to match from nothing.
        is_due = is_first and bool(run.problem.sum_limits)
        is_due |= self._resumed_moves < _RESUMING * self.moves
        best = run.best
        self._is_resumed = best is not None and is_due and not is_new
        if best and self._is_resumed:
            self._resume(best.labels)
        else:
            self._fresh_episodes += 1
            is_guided = is_new or self._rng.random() < _FROM_MOST_GROUPS
            self._start_afresh(self._level.most if is_guided else None, is_first)

    def _resume(self, labels: Labels) -> None:
        plan = self._penalised.score(labels, self._magnitudes)
        window = Window(*(end * int(self._magnitudes[0]) for end in plan.window))
        self._regrouping = Regrouping(self._level, window, self._rng, self._stopped)
        groups = self._regrouping.of_plan(labels)
        for group in groups:
            self._drawer.remember(plan, group)
        self._adopt(plan, groups)

    def _start_afresh(self, most: Found | None, is_first: bool) -> None:
        level, penalised = self._level, self._penalised
        window = most.window if most else self._any_window(is_first)
        self._regrouping = regrouping = Regrouping(level, window, self._rng, self._stopped)
        self._most_seen = level.most_found
        if (start := most.grouping if most else regrouping.most_groups()) is None:
            return
        level.offer(window, start)
        self._most_seen = max(self._most_seen, len(start))
        if groups := regrouping.of_everything(start, penalised.free_districts):
            labels = np.maximum(level.problem.placement.fixed, 0)
            blank = penalised.blank(labels, self._magnitudes)
            plan = self._drawn(blank, groups, 0)
            self._adopt(penalised.score(plan.labels, self._magnitudes), groups)

    def _any_window(self, is_centred: bool) -> Window:
        level, width = self._level, self._level.width
        if width == math.inf:
            return level.window
        least, most = level.lower_ends
        lower = least + (most - least) * (0.5 if is_centred else self._rng.beta(2, 2))
        return Window(lower, lower + width)

    def _vary(self, plan: ScoredPlan) -> None:
        rng, drawer, groups = self._rng, self._drawer, self._groups
        odds = np.array(self._is_flawed) + 0.3 / len(groups)
        chosen = int(rng.choice(len(groups), p=odds / odds.sum()))
        group, is_flawed = groups[chosen], self._is_flawed[chosen]
        count, failures = len(group.districts), drawer.failures(group)
        if is_flawed and (count == 1 or failures >= _FAILURES_PER_DISTRICT * count):
            self._level.excluded.add(group.key)
        redrawing = (_REDRAWING_IF_FLAWED if is_flawed else _REDRAWING) / (1 + failures / count / 2)
        if count > 1 and rng.random() < redrawing:
            return self._adopt(drawer.improve(plan, group), groups)
        old = self._neighbours(plan, chosen)
        unwanted = [group.key] * is_flawed
        if new := self._regrouping.of_area([groups[each] for each in old], len(groups), unwanted):
            after = self._drawn(plan, new, _MORE_DRAWINGS)
            if is_no_worse(after, plan):
                self._adopt(after, [*(g for n, g in enumerate(groups) if n not in old), *new])
        return None

    def _neighbours(self, plan: ScoredPlan, first: int) -> list[int]:
        """Some groups around the first, with all the other parts of their regions."""
        level, groups = self._level, self._groups
        owners = np.zeros(level.node_count, np.int64)
        for number, group in enumerate(groups):
            owners[level.nodes[group.units]] = number
        ends, chosen = owners[self._regrouping.graph.edges], [first]
        for _ in range(self._rng.choice(_REGROUPED) - 1):
            is_chosen = np.isin(ends, chosen)
            if len(beyond := ends[is_chosen[:, ::-1] & ~is_chosen]):
                chosen.append(int(self._rng.choice(beyond)))
        keys = {groups[number].key for number in chosen}
        return [number for number, group in enumerate(groups) if group.key in keys]

    def _drawn(self, before: ScoredPlan, groups: list[Group], retries: int) -> ScoredPlan:
        drawer = self._drawer
        plan, undrawn = drawer.lay_out(before, groups)
        for group in undrawn:
            plan = drawer.draw(plan, group)
        for group in groups * retries:
            if is_no_worse(plan, before) or self._stopped():
                break
            if len(group.districts) > 1 and drawer.is_flawed(plan, group):
                plan = drawer.improve(plan, group)
        return plan

    def _flaws(self, plan: ScoredPlan, groups: list[Group]) -> list[bool]:
        """Only the groups that have changed are looked at again."""
        known = dict(zip(map(id, self._groups), self._is_flawed, strict=True))
        is_same = np.zeros(len(plan.magnitudes), bool)
        if self._plan is not None:
            is_same = (plan.tallies == self._plan.tallies).all(axis=1)
            is_same &= plan.breaches == self._plan.breaches
        return [
            known[id(group)]
            if id(group) in known and is_same[group.districts].all()
            else self._drawer.is_flawed(plan, group)
            for group in groups
        ]

    def _adopt(self, plan: ScoredPlan, groups: list[Group]) -> None:
        self._is_flawed = self._flaws(plan, groups)
        self._plan, self._groups = plan, groups
        breach, cost = self._record
        if plan.breach < 0.99 * breach or (
            plan.breach == 0 and plan.cost < cost - 1e-9 * abs(cost)
        ):
            self._record, self._idle_steps = (plan.breach, plan.cost), 0
        if plan.breach == 0 and not self._is_resumed:
            self._least_fresh = min(self._least_fresh, plan.objective)
        if plan.breach == 0:
            self._offers.add(plan, SOURCE)
