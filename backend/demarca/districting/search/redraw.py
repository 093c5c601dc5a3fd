"""Redraw a few districts: coarsen their units, then anneal from the coarsest level down."""

from collections.abc import Collection

import numpy as np

from demarca.arrays import UNASSIGNED, Flags, Floats, Ints, Labels
from demarca.criteria.rules.population_window import Window
from demarca.criteria.scoring.measuring import label_pieces
from demarca.criteria.terms.tallies import tally_plan, unit_column
from demarca.districting.search.annealing import (
    AnnealingState,
    MoveGraph,
    Schedule,
    anneal,
    start_state,
)
from demarca.districting.search.apportionment import reshuffled
from demarca.districting.search.centre_distances import distances_to_centres
from demarca.districting.search.fitting import Fitting, cheap_change
from demarca.districting.search.incremental_scores import Terms
from demarca.districting.search.levels import Level, coarsen
from demarca.districting.search.opportunity_targets import choose_targets
from demarca.districting.search.penalised_problem import PenalisedProblem, ScoredPlan
from demarca.districting.search.redraw_settings import RedrawSettings, log_uniform
from demarca.districting.search.settling import settle
from demarca.districting.search.spanning_trees import split_by_trees
from demarca.districting.search.spread_windows import is_narrow, usable_window, window_for_redraw
from demarca.districting.search.surpluses import with_surpluses
from demarca.districting.search.together_paths import join_together_sets
from demarca.random import random_state

_SAMPLING = Schedule(0, 0, (1.0, 1.0), (0.0, 0.0), 0.0, 0.0, 0.0)
_COMBINING = Schedule(100, 0, (0.5, 0.05), (0.5, 0.05), 0.0, 0.0, 0.6)
_UNITS_PER_PATCH = 3
# What setting up takes, in moves: once, for each unit redrawn, and for each unit of the layer.
_SET_UP = (10_000, 8, 0.1)
# Ranges to draw from: the fewest regions a district for which whole ones move first, and how near
# to the window they must come, in regions.
_REGIONS_PER_DISTRICT = (3, 20)
_SLACK_OF_WHOLE_REGIONS = (0.1, 0.5)


class Redraw:
    def __init__(
        self,
        penalised: PenalisedProblem,
        scored: ScoredPlan,
        group: Ints,
        settings: RedrawSettings,
        rng: np.random.Generator,
        halt: Ints,
        window: Window | None = None,
    ) -> None:
        self.penalised, self.scored, self.group, self.settings = penalised, scored, group, settings
        self.rng, self.random, self.halt = rng, random_state(rng), halt
        self.moves = 0
        self.typical_change = 0.0
        numbers = np.full(penalised.problem.districts, UNASSIGNED)
        numbers[group] = np.arange(len(group))
        self._labels = numbers[scored.labels]
        inside = self._units = np.flatnonzero(self._labels >= 0)
        nodes = np.full(len(self._labels), UNASSIGNED)
        nodes[inside] = np.unique(penalised.nodes_of_units[inside], return_inverse=True)[1]
        self._finest = Level.of(penalised.graph, nodes, penalised.model.settings.width)
        others = np.delete(scored.values, group, axis=0)
        extremes = others.min(axis=0, initial=np.inf), others.max(axis=0, initial=-np.inf)
        self._outside = np.array([others.sum(axis=0), *extremes])
        self._magnitudes, people = scored.magnitudes[group], scored.per_member
        self._window = window or window_for_redraw(
            penalised.problem.data, scored.window, people[group], np.delete(people, group), rng
        )
        self._leeway = rng.uniform(0.3, 1) if len(penalised.counts) > 1 else 1.0
        self._targets: Floats | None = None
        grain = self._finest.people.mean() / self._magnitudes.min()
        # An area that only just fills its districts leaves them little of the window.
        is_nested = bool(penalised.problem.data.parents.names)
        room = usable_window(self._window, people[group]) if is_nested else self._window
        self._is_narrow = is_narrow(room, grain) and settings.settles

    @property
    def work(self) -> float:
        return self.moves + float(np.dot(_SET_UP, (1, len(self._units), len(self.scored.labels))))

    def run(self) -> tuple[Labels, Ints]:
        """The whole plan's labels and magnitudes, with the group's districts redrawn."""
        levels = self._coarsen()
        labels = self._split(levels) if self.settings.fresh else _lift(levels, self._labels)
        for depth in reversed(range(len(levels))):
            is_first = depth == len(levels) - 1
            heat = self.settings.heat if is_first else self.settings.refining_heat
            labels = self._anneal(levels[: depth + 1], labels, heat)
            if depth:
                labels = labels[levels[depth].nodes]
        if len(self.penalised.model.distances.slots) and not self.settings.plain:
            for _ in range(2):
                labels = self._anneal(levels[:1], labels, self.settings.refining_heat / 2)
        if self._is_narrow:
            labels = self._settle(levels[:1], labels)
        elif self.scored.breach == 0 and self.penalised.is_large:
            labels = self._combine(labels)
        return self._whole_plan(labels)

    def _combine(self, labels: Labels) -> Labels:
        """A redraw gains in some places and loses in others. Each patch that has changed district
        becomes one node, so that the losses can be taken back.
        """
        finest = self._finest
        patches = label_pieces(finest.graph, finest.lift(self._labels) * len(self.group) + labels)
        count = int(patches.max()) + 1
        if not len(self.group) < count < len(finest) / 2:
            return labels
        levels = [finest, finest.merged(patches, count)]
        moves, start = self._move_graph(levels[-1], 0.0), levels[-1].lift(labels)
        # The patches that can move are far smaller than the mean one.
        moves = moves._replace(grains=moves.grains * _UNITS_PER_PATCH * count / len(finest))
        terms, typical = self._terms(levels, start), self.typical_change
        state = start_state(start, moves, terms)
        state.prices[:] = typical
        hot, cold = _COMBINING.temperature
        schedule = _COMBINING._replace(
            moves_per_step=count, temperature=(hot * typical, cold * typical)
        )
        anneal(moves, terms, state, schedule, self.random, self.halt)
        self.moves += schedule.steps * count
        return state.best[patches]

    def settle(
        self, reluctance: float = 0.0, preferred: Collection[tuple[int, int]] = ()
    ) -> tuple[Labels, Ints]:
        """As `run`, but it only moves the borders as far as the window needs. See `Fitting`."""
        self._is_narrow, labels = True, self._finest.lift(self._labels)
        numbers = {district: place for place, district in enumerate(self.group.tolist())}
        pairs = {(numbers[first], numbers[second]) for first, second in preferred}
        if (pieces := self._small_regions(labels)) is not None:
            # Most of the way is made in whole regions, which single nodes could not carry across.
            coarse = self._settle([self._finest, pieces], pieces.lift(labels), reluctance, pairs)
            labels = coarse[pieces.nodes]
        return self._whole_plan(self._settle([self._finest], labels, reluctance, pairs))

    def _small_regions(self, labels: Labels) -> Level | None:
        """The districts' parts of the finest regions, if those are far smaller than a district."""
        if not len(self.penalised.regions):
            return None
        codes = self._finest.lift(self.penalised.regions[-1])
        codes = np.where(codes < 0, -1 - np.arange(len(codes)), codes)
        pieces = label_pieces(self._finest.graph, codes * len(self.group) + labels)
        count = int(pieces.max()) + 1
        is_useful = (
            log_uniform(self.rng, *_REGIONS_PER_DISTRICT) * len(self.group)
            < count
            < len(pieces) / 2
        )
        return self._finest.merged(pieces, count) if is_useful else None

    def _settle(
        self,
        levels: list[Level],
        labels: Labels,
        reluctance: float = 0.0,
        preferred: Collection[tuple[int, int]] = (),
    ) -> Labels:
        moves = self._move_graph(
            levels[-1], 0.0 if len(levels) == 1 else log_uniform(self.rng, *_SLACK_OF_WHOLE_REGIONS)
        )
        terms = self._terms(levels, labels)
        self.typical_change = cheap_change(
            self._sample(moves, terms, labels).samples, moves.arc_costs
        )
        is_frayed = moves.is_tallied and not self.penalised.edge_weights.any()
        # Beside counts alone, such as splits, smoothing the border must weigh next to nothing.
        typical = self.typical_change / (
            20 if is_frayed and self.penalised.problem.exact_step else 1
        )
        fitting = Fitting(
            moves=moves,
            terms=terms,
            regions=self._regions(levels)[: len(self.penalised.regions) + 1 - len(levels)],
            typical=typical,
            smoothing=0.4 * typical if is_frayed else 0.0,
            rng=self.rng,
            halt=self.halt,
            homes=_lift(levels, self._labels),
            is_held=self._held_nodes(levels),
            reluctance=reluctance,
            gives_up=self.scored.breach == 0 and not reluctance,
        )
        labels = settle(fitting, labels, preferred)
        self.moves += fitting.steps
        return labels

    def _held_nodes(self, levels: list[Level]) -> Flags:
        """Those with a pinned unit, whose district must keep its number."""
        nodes = np.flatnonzero(self.penalised.problem.placement.fixed >= 0)
        for level in levels:
            nodes = level.nodes[nodes]
            nodes = nodes[nodes >= 0]
        return np.isin(np.arange(len(levels[-1])), nodes)

    def _sample(self, moves: MoveGraph, terms: Terms, labels: Labels) -> AnnealingState:
        state = start_state(labels, moves, terms)
        anneal(moves, terms, state, _SAMPLING, self.random, self.halt)
        return state

    def _regions(self, levels: list[Level]) -> Ints:
        rows = [_lift(levels, codes) for codes in self.penalised.regions]
        return np.array(rows, np.int64).reshape(-1, len(levels[-1]))

    def _whole_plan(self, labels: Labels) -> tuple[Labels, Ints]:
        plan, nodes = self.scored.labels.copy(), self._finest.nodes
        plan[self._units] = self.group[labels[nodes[self._units]]]
        magnitudes = self.scored.magnitudes.copy()
        magnitudes[self.group] = self._magnitudes
        return plan, magnitudes

    def _coarsen(self) -> list[Level]:
        penalised, fresh, levels = self.penalised, self.settings.fresh, [self._finest]
        if fresh and (
            tied := join_together_sets(levels[0], penalised.problem.placement.together, self.rng)
        ):
            levels.append(tied)
        kinds = [np.zeros(len(levels[-1]), np.int64) if fresh else _lift(levels, self._labels)]
        for codes in penalised.regions:
            kinds.insert(0, kinds[0] + (kinds[0].max() + 1) * (_lift(levels, codes) + 1))
        fewest = int(self.settings.coarsest * len(self.group))
        most_people = (
            penalised.problem.data.mean
            * self._magnitudes.min()
            * min(0.5, 3 / self.settings.coarsest)
        )
        return levels[:-1] + coarsen(levels[-1], kinds, fewest, most_people, self.random)

    def _split(self, levels: list[Level]) -> Labels:
        """Split the coarsest level that has enough nodes, and drop the coarser ones."""
        pieces = label_pieces(self._finest.graph, np.zeros(len(self._finest), np.int64))
        homes = np.empty(len(self.group), np.int64)
        homes[self._finest.lift(self._labels)] = pieces
        owed = np.bincount(homes, minlength=len(self.group))
        while (np.bincount(labels := _lift(levels[1:], pieces), minlength=len(owed)) < owed).any():
            levels.pop()
        regions = self._regions(levels)
        magnitudes = reshuffled(
            self.penalised.problem.magnitudes, self._magnitudes, homes, self.rng
        )
        level, listed = levels[-1], magnitudes[np.argsort(homes, kind="stable")]
        # Under a wide window, districts need not start out equal.
        width = (self._window.upper - self._window.lower) / self.penalised.problem.data.mean
        people = level.people * self.rng.lognormal(0, min(max(width, 0), 2), len(level))
        self._magnitudes = split_by_trees(
            level.graph, people, regions, labels, owed, listed, self.random
        )
        return labels

    def _anneal(self, levels: list[Level], labels: Labels, heat: float) -> Labels:
        level, settings, penalised = levels[-1], self.settings, self.penalised
        # Coarse nodes cannot balance finely, and need not: finer levels will, or the settling.
        slack = settings.slack * (
            1 - len(level) / len(self._finest) * (0.5 if self._is_narrow else 1)
        )
        moves, terms = self._move_graph(level, slack), self._terms(levels, labels)
        state = self._sample(moves, terms, labels)
        changes = np.abs(state.samples)
        changes = np.sort(changes[changes > 1e-9 * changes.max()])
        typical = float(changes[: len(changes) * 3 // 4 + 1].mean()) if len(changes) else 1.0
        self.typical_change = typical
        border = max(8, int(state.boundary.counters[0]))
        per_step = max(32, border)
        steps = max(20, int(settings.sweeps * border / per_step))
        is_frayed = moves.is_tallied and not penalised.edge_weights.any()
        schedule = Schedule(
            steps=steps,
            moves_per_step=per_step,
            temperature=(heat * typical, min(heat, settings.cold) * typical),
            broken=(settings.broken, min(0.3, 1 / len(self.group))),
            guidance=settings.guidance,
            smoothing=settings.smoothing if is_frayed else 0.0,
            price_step=max(settings.price_step * (100 / steps) ** 0.5, 0.02),
        )
        state.prices[:] = typical
        anneal(moves, terms, state, schedule, self.random, self.halt)
        self.moves += steps * per_step
        return state.best

    def _move_graph(self, level: Level, slack: float) -> MoveGraph:
        """`slack` widens the limits by so many of the level's nodes."""
        penalised = self.penalised
        weights = np.array([1.0, 0, 0]) if self.settings.plain else penalised.edge_weights
        further = (unit_column(level.graph, slot) for slot in penalised.counts[1:])
        counts = np.ascontiguousarray(np.column_stack([level.people, *further]))
        coarseness = len(self._finest) / len(level)
        grains = np.maximum(counts.sum(axis=0) / len(self._finest), penalised.grains * 1e-3)
        lower, upper = penalised.count_limits(self._magnitudes, self._window)
        grains = grains * coarseness
        if len(grains) > 1:
            counts, grains, lower, upper = with_surpluses(
                counts, grains, lower, upper, self._leeway
            )
        return MoveGraph(
            graph=level.graph,
            counts=counts,
            arc_costs=level.graph.arc_tallies @ weights,
            lower=lower - slack * grains,
            upper=upper + slack * grains,
            grains=grains,
            is_tallied=penalised.is_tallied and not self.settings.plain,
        )

    def _terms(self, levels: list[Level], labels: Labels) -> Terms:
        penalised, model = self.penalised, self.penalised.model
        slots = model.distances.slots[: 0 if self.settings.plain else None]
        centre_distances = np.zeros((0, 0, 0))
        if len(slots):
            nodes = levels[0].nodes
            for level in levels[1:]:
                nodes = np.where(nodes >= 0, level.nodes[nodes], UNASSIGNED)
            centre_distances = distances_to_centres(model, nodes, labels, len(self.group))
        if self._targets is None:
            self._targets = self._choose_targets(levels[-1], labels)
        weighting = penalised.tallied
        return Terms(
            settings=model.settings,
            objective=weighting,
            magnitudes=self._magnitudes,
            outside=self._outside,
            sum_steps=penalised.sum_steps,
            limit_steps=penalised.limit_steps,
            guide_weights=penalised.guide_weights,
            targets=self._targets / (len(self._finest) / len(levels[-1])),
            distance_slots=slots,
            centre_distances=centre_distances,
        )

    def _choose_targets(self, level: Level, labels: Labels) -> Floats:
        penalised = self.penalised
        if not penalised.groups or self.settings.plain:
            return np.zeros((len(self.group), 0))
        tallies = np.zeros((len(self.group), level.width))
        tally_plan(level.graph, penalised.model.settings, labels, self._magnitudes, tallies)
        ambitious = self.settings.ambitious
        return choose_targets(penalised, self.scored, self.group, tallies, ambitious, self.rng)


def _lift(levels: list[Level], labels: Labels) -> Labels:
    for level in levels:
        labels = level.lift(labels)
    return labels
