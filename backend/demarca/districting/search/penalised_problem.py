"""The problem as the search sees it: what it may move, and how it ranks plans, valid or not."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from demarca.arrays import Flags, Floats, Ints, Labels
from demarca.criteria.rules.population_window import Window
from demarca.criteria.scoring.measuring import measure_districts
from demarca.criteria.scoring.objective import plan_figures, plan_objective, weighted_sums
from demarca.criteria.term_names import SPLIT_TERMS, plain_name, region_column_of
from demarca.criteria.terms import tallies
from demarca.criteria.terms.registry import CRITERIA, TERM_COUNT
from demarca.districting.problem import Problem
from demarca.districting.search.incremental_scores import BROKEN_PAIR
from demarca.districting.search.inseparable import find_inseparable
from demarca.districting.search.spread_windows import nearest_window

# The table of distances to centres has a cell for each node and district.
_MOST_CENTRE_DISTANCES = 5_000_000
_MANY_DISTRICTS, _MANY_UNITS = 40, 6000
# Where only the worst or the extreme districts count, improving another must count for something.
_WEIGHT_OF_THE_REST = 0.25

# How far a plan is from meeting some rule of the caller's own; 0 if it does.
ExtraBreach = Callable[[Labels], float]


@dataclass(frozen=True, eq=False)
class ScoredPlan:
    """A contiguous plan. It is valid when `breach` is 0; `breaches` are the districts' parts.

    `window` is the one, among those that the rules allow, to which its populations are nearest.
    """

    labels: Labels
    magnitudes: Ints
    tallies: Floats
    values: Floats
    window: Window
    objective: float
    cost: float
    breach: float
    breaches: Floats

    @property
    def per_member(self) -> Floats:
        return self.tallies[:, tallies.PEOPLE] / self.magnitudes


class PenalisedProblem:
    """`counts` are the tally slots to keep in balance, the people first."""

    def __init__(self, problem: Problem, extra_breach: ExtraBreach | None = None) -> None:
        self._extra_breach = extra_breach
        self.problem, self.model, self.weighting = problem, problem.model, problem.weighting
        self.graph, data = problem.joinable, problem.data
        self.nodes_of_units = find_inseparable(problem)
        locked = problem.placement.locked
        self.free_districts = np.array([d for d in range(problem.districts) if d not in locked])
        first = self.model.settings.first_balanced
        self.counts = [tallies.PEOPLE, *range(first, first + len(data.balanced))]
        columns = [problem.population, *(counts for counts, _ in data.balanced)]
        self.grains = np.array([counts.mean() for counts in columns])
        self.groups = len(self.model.settings.group_thresholds)
        self.minimums = [group.at_least for group in problem.spec.groups][: self.groups]
        # A shortfall is counted in average units that hold none of the group.
        self.group_grains = np.array(
            [max(0.25 * everyone.mean(), 1e-9) for _, everyone in data.groups[: self.groups]]
        )
        self.regions = self._levels_of_regions()
        cells = len(problem.population) * problem.districts * len(self.model.distances.slots)
        self.can_redraw_whole = cells <= _MOST_CENTRE_DISTANCES
        self.has_many_districts = len(self.free_districts) >= _MANY_DISTRICTS
        # On a smaller layer, plans are polished at once, and the search needs variety instead.
        self.is_large = self.has_many_districts or len(problem.population) >= _MANY_UNITS
        self._choose_tallied_terms()
        self._scale_limits()

    def _levels_of_regions(self) -> Ints:
        """A row of codes for each level of regions that matters, the coarsest first."""
        columns = {
            region_column_of(name) or self.problem.spec.columns.region
            for name in self.problem.terms_in_use
            if plain_name(name) in (*SPLIT_TERMS, "boundary_adherence")
        }
        levels = [self.problem.data.regions_of(column).codes for column in sorted(columns, key=str)]
        return np.array(sorted(levels, key=np.max), np.int64).reshape(-1, len(self.nodes_of_units))

    def _choose_tallied_terms(self) -> None:
        """Moves are faster without tallies. So plain sums over cut edges become one cost per edge,
        a limit on the spread becomes a window, and a group's minimum becomes targets.
        """
        problem, weighting = self.problem, self.weighting
        is_tallied = np.isin(np.arange(len(weighting.weights)), weighting.measures)
        is_tallied[TERM_COUNT : self.model.settings.first_level_measure] = False
        limits = np.where(is_tallied & ~weighting.is_spread, weighting.limits, math.inf)
        # A sum of one term is also a limit on that term.
        is_mixed = np.count_nonzero(weighting.sums, axis=1) > 1
        sums, sum_limits = weighting.sums[is_mixed], weighting.sum_limits[is_mixed]
        is_held = np.isfinite(limits) | sums.any(axis=0)
        is_tallied &= is_held | (weighting.weights > 0)
        self.edge_weights = np.zeros(tallies.ARC_SLOTS)
        for name, weight in problem.weights.items():
            slot, measure = CRITERIA[name].edge_slot, problem.measure_of[name]
            if slot and not weighting.bottleneck and not is_held[measure]:
                self.edge_weights[slot - tallies.CUT_EDGES] += weight
                is_tallied[measure] = False
        measures = np.flatnonzero(is_tallied).astype(np.int64)
        self.tallied = weighting._replace(
            measures=measures, limits=limits, sums=sums, sum_limits=sum_limits
        )
        placement, parents = problem.placement, problem.data.parents
        can_part = any(np.ptp(self.nodes_of_units[units]) for units in placement.together)
        can_cross = len(parents.names) > 1 and parents.codes.min() < 0
        has_sets = can_part or can_cross or len(placement.apart) > 0
        self.is_tallied = len(measures) > 0 or has_sets or any(self.minimums)

    def _scale_limits(self) -> None:
        """A limit's breach is counted in steps of about what one move changes."""
        problem, tallied = self.problem, self.tallied
        self.limit_steps = np.ones(len(tallied.weights))
        self.guide_weights = tallied.weights.copy()
        scale = sum(w * CRITERIA[n].scale(problem.data) for n, w in problem.weights.items()) or 1
        for name in problem.terms_in_use:
            measure, own_scale = problem.measure_of[name], CRITERIA[name].scale(problem.data) or 1
            self.limit_steps[measure] = own_scale / len(problem.population) ** 0.5 / 4
            if math.isfinite(tallied.limits[measure]) or tallied.sums[:, measure].any():
                # A limited term needs its guide even if it has no weight.
                self.guide_weights[measure] += scale / own_scale
        self.sum_steps = tallied.sums @ self.limit_steps

    def blank(self, labels: Labels, magnitudes: Ints) -> ScoredPlan:
        """A plan not yet measured."""
        count, window = self.problem.districts, self.problem.data.window
        sums = np.zeros((count, self.model.settings.width))
        sums[:, tallies.PEOPLE] = self.problem.data.mean * magnitudes
        values = np.zeros((count, len(self.weighting.weights)))
        unknown = math.inf, math.inf, math.inf
        return ScoredPlan(labels, magnitudes, sums, values, window, *unknown, np.zeros(count))

    def score(
        self,
        labels: Labels,
        magnitudes: Ints,
        before: ScoredPlan | None = None,
        changed: Ints | None = None,
    ) -> ScoredPlan:
        """Rank a plan. It may differ from `before` in the `changed` districts only."""
        if before is None or changed is None:
            before, changed = self.blank(labels, magnitudes), np.arange(self.problem.districts)
        weighting, sums, values = self.weighting, before.tallies.copy(), before.values.copy()
        measure_districts(self.model, weighting.measures, labels, magnitudes, changed, sums, values)
        objective = plan_objective(weighting, values)
        window = nearest_window(self.problem.data, sums[:, tallies.PEOPLE] / magnitudes)
        breaches = self._breaches(sums, magnitudes, window)
        breach = float(breaches.sum() + self._limit_breach(plan_figures(weighting, values)))
        breach += self._extra_breach(labels) if self._extra_breach else 0
        cost = objective + _WEIGHT_OF_THE_REST * self._cost_of_the_rest(values)
        return ScoredPlan(
            labels, magnitudes, sums, values, window, objective, cost, breach, breaches
        )

    def is_unbalanced(self, scored: ScoredPlan, group: Ints) -> bool:
        people = scored.per_member[group]
        return bool(people.min() < scored.window.lower or people.max() > scored.window.upper)

    def count_limits(self, magnitudes: Ints, window: Window) -> tuple[Floats, Floats]:
        """By district and count: the least and the most, when the people must fit `window`."""
        lower, upper = np.array([window, *(own for _, own in self.problem.data.balanced)], float).T
        return lower * magnitudes[:, None], upper * magnitudes[:, None]

    def shortfalls(self, sums: Floats) -> Floats:
        """By district and group: how far the district is from the threshold, in grains."""
        first, last = tallies.FIRST_GROUP, tallies.FIRST_GROUP + 2 * self.groups
        members, everyone = sums[:, first:last:2], sums[:, first + 1 : last : 2]
        missing = np.maximum(0, self.model.settings.group_thresholds * everyone - members)
        return missing / self.group_grains + (everyone <= 0)

    def needed_opportunities(self, sums: Floats) -> Flags:
        """By district and group: whether it is among those that best meet the group's minimum."""
        shortfalls = self.shortfalls(sums)
        locked = list(self.problem.placement.locked)
        shortfalls[locked] = np.where(shortfalls[locked] == 0, -1, np.inf)
        ranks = shortfalls.argsort(axis=0, kind="stable").argsort(axis=0)
        return ranks < np.array(self.minimums)

    def _cost_of_the_rest(self, values: Floats) -> float:
        weighting, cost = self.weighting, 0.0
        if weighting.bottleneck:
            own = values[self.free_districts] @ (weighting.weights * ~weighting.plan_wide)
            cost += float(own.mean())
        if (weights := weighting.weights[weighting.is_spread]).any():
            cost += float(values[:, weighting.is_spread].std(axis=0) @ weights)
        return cost

    def _limit_breach(self, figures: Floats) -> float:
        tallied, is_over = self.tallied, figures > self.tallied.limits
        breach = ((figures[is_over] - tallied.limits[is_over]) / self.limit_steps[is_over]).sum()
        if len(tallied.sums):
            excess = weighted_sums(tallied.sums, figures) - tallied.sum_limits
            breach += (np.maximum(0, excess) / self.sum_steps).sum()
        return float(breach)

    def _breaches(self, sums: Floats, magnitudes: Ints, window: Window) -> Floats:
        counts, (lower, upper) = sums[:, self.counts], self.count_limits(magnitudes, window)
        excess = np.maximum(0, np.maximum(counts - upper, lower - counts)) / self.grains
        breaches = (excess + excess**2).sum(axis=1)
        touched, whole, scatter = sums[:, tallies.TOGETHER : tallies.APART].T
        broken = sums[:, tallies.APART + tallies.WHOLE] + (touched > whole) * (scatter - whole)
        broken += np.maximum(0, sums[:, tallies.PARENTS + tallies.TOUCHED] - 1)
        breaches += BROKEN_PAIR * broken
        if any(self.minimums):
            breaches += (self.shortfalls(sums) * self.needed_opportunities(sums)).sum(axis=1)
        return breaches
