"""Bound the edge terms: estimate the master's prices, then prove ever larger shares of them."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from demarca.arrays import Labels
from demarca.districting.problem import Problem
from demarca.districting.proofs.local_pricing.column_generation import ColumnGeneration
from demarca.districting.proofs.local_pricing.exact_pricer import prove_prices
from demarca.districting.proofs.local_pricing.prices import CutGraph, Prices, cut_graph
from demarca.districting.shared_work import SharedWork

# Softness as a share of a district's cost, and what a round that misses few columns leaves of it.
_FIRST_SOFTNESS, _LAST_SOFTNESS, _COOLING = 0.024, 0.0003, 0.85
_MOST_ROUNDS = 80
_SHARE_FOR_ESTIMATE = 0.25
_FIRST_SHARE, _WIDEST_STEP, _NARROWEST_STEP = 0.7, 0.1, 0.003
# Work grows exponentially with the share. The next proof may take this share of the time left.
_LEAST_GROWTH, _GROWTH_WORTH_TWO_STEPS, _CAUTION = 2.0, 4.0, 0.7


@dataclass(frozen=True)
class Effort:
    """The bound is only of use above `known`. It should be there by `deadline`, on the clock."""

    known: float
    deadline: float
    shared: SharedWork
    stopped: Callable[[], bool]

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()


def bound_cut_by_columns(
    problem: Problem, labels: Labels, rng: np.random.Generator, effort: Effort
) -> Iterator[float]:
    """Yield bounds on what the edge terms add to the objective. `labels` is any plan."""
    generation = ColumnGeneration(cut_graph(problem), labels, rng)
    if generation.typical > 0:
        kept = (1 - _SHARE_FOR_ESTIMATE) * effort.seconds_left()
        _estimate(
            generation, problem.districts, lambda: effort.stopped() or effort.seconds_left() < kept
        )
        yield from _prove_shares(generation.graph, generation.tightest_prices(), effort)


def warm_up(problem: Problem, labels: Labels) -> None:
    generation = ColumnGeneration(cut_graph(problem), labels, np.random.default_rng(0))
    generation.round(1.0, lambda: False)
    prove_prices(generation.graph, generation.prices, SharedWork(), lambda: False)


def _estimate(generation: ColumnGeneration, districts: int, stopped: Callable[[], bool]) -> None:
    softness = _FIRST_SOFTNESS
    for _ in range(_MOST_ROUNDS):
        if stopped() or softness < _LAST_SOFTNESS:
            return
        if generation.round(softness * generation.typical, stopped) <= districts:
            softness *= _COOLING


def _prove_shares(graph: CutGraph, prices: Prices, effort: Effort) -> Iterator[float]:
    share, step, took = _FIRST_SHARE, _WIDEST_STEP, 0.0
    while not effort.stopped():
        started = time.monotonic()
        proven = prove_prices(graph, prices.scaled(share), effort.shared, effort.stopped)
        if proven is None:
            return
        yield proven.bound(graph) - 1e-9 * float(np.abs(proven.units).sum() + graph.fixed_cost)
        before, took = took, time.monotonic() - started + 1e-3
        steepness = math.log(max(took / before, _LEAST_GROWTH) if before else _LEAST_GROWTH) / step
        reach = math.log(max(1.0, _CAUTION * effort.seconds_left() / took)) / steepness
        is_useful = prices.scaled(min(1.0, share + reach)).bound(graph) > effort.known
        if share >= 1 or reach < _NARROWEST_STEP or not is_useful:
            return
        step = min(_WIDEST_STEP, 1 - share, reach)
        # Where two more proofs fit, a cheap one comes first, lest the dear one be cut short.
        if step == reach and reach * steepness > math.log(_GROWTH_WORTH_TWO_STEPS):
            step /= 2
        share = min(1.0, share + step + 1e-12)
