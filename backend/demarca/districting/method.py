"""What a method declares about itself, and how one is run. `methods` has the table of them."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from demarca.criteria.term_names import SPREAD_TERMS, plain_name
from demarca.districting.gate import Run, Stopped
from demarca.districting.problem import Problem
from demarca.districting.proofs.centres.lagrangian import CentrePrices
from demarca.districting.proofs.price_and_enumerate.relaxation import Relaxation, relax
from demarca.districting.proofs.routing.bound import Routing
from demarca.districting.search.solver import Search
from demarca.districting.splits.region_level import RegionLevel, region_levels

# Whether a problem has each rule, beyond contiguity and the window of population.
RULES: dict[str, Callable[[Problem], object]] = {
    "together": lambda problem: len(problem.placement.together),
    "apart": lambda problem: len(problem.placement.apart),
    "pinned": lambda problem: problem.spec.pinned,
    "locked": lambda problem: problem.spec.locked,
    "at_least": lambda problem: any(group.at_least for group in problem.spec.groups),
    "limits": lambda problem: problem.spec.limits.keys() - SPREAD_TERMS,
    "bottleneck": lambda problem: problem.weighting.bottleneck,
    "members": lambda problem: not problem.magnitudes.are_single,
    "within": lambda problem: problem.data.parents.names,
    "also_balanced": lambda problem: problem.spec.also_balanced,
    "priorities": lambda problem: problem.spec.priorities or problem.sum_limits,
    "negative populations": lambda problem: problem.data.negative_people,
}


def features(problem: Problem) -> set[str]:
    """The terms and rules that a method must have declared, to be given the problem."""
    rules = {name for name, is_present in RULES.items() if is_present(problem)}
    return rules | set(map(plain_name, problem.terms_in_use))


class SharedSearch:
    """One search and one set of region levels for all threads, the levels built on demand."""

    def __init__(self, run: Run) -> None:
        self.search = Search(run.problem, run)
        self._lock = threading.Lock()
        self._levels: list[RegionLevel] | None = None

    def region_levels(self) -> list[RegionLevel]:
        with self._lock:
            if self._levels is None:
                self._levels = region_levels(self.search.penalised)
            return self._levels


@dataclass(eq=False)
class Context:
    """What the methods that take turns on one thread share."""

    run: Run
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    shared: SharedSearch | None = None
    centre_prices: CentrePrices | None = None
    routing: Routing | None = None
    # The seconds that the method at work was given.
    allowed: float = 0.0

    @property
    def problem(self) -> Problem:
        return self.run.problem

    @property
    def units(self) -> int:
        return len(self.problem.population)

    @property
    def search(self) -> Search:
        return self._searching.search

    @property
    def region_levels(self) -> list[RegionLevel]:
        return self._searching.region_levels()

    @cached_property
    def _searching(self) -> SharedSearch:
        return self.shared or SharedSearch(self.run)

    @cached_property
    def relaxation(self) -> Relaxation:
        return relax(self.problem)


@dataclass(frozen=True)
class Method:
    """It works with what it `honours`. What it `relaxes` it leaves out in a way that keeps its
    bounds valid, and the gate then refuses any plan that breaks it. It is given nothing else.

    It has `share` of the time that is left. By the `clock` "since last gain", that time starts
    again whenever the bound rises.
    """

    name: str
    work: Callable[[Context, Stopped], None]
    honours: frozenset[str]
    relaxes: frozenset[str] = frozenset()
    suits: Callable[[Context], bool] = lambda _: True
    share: float = 1.0
    clock: Literal["since start", "since last gain"] = "since start"

    def undeclared(self, problem: Problem) -> list[str]:
        return sorted(features(problem) - self.honours - self.relaxes)

    def take_turn(self, context: Context) -> None:
        """Work on the run, if the method may and should."""
        run = context.run
        if not run.should_stop() and not self.undeclared(run.problem) and self.suits(context):
            context.allowed = self.share * run.remaining()
            self.work(context, self._stop_flag(run, context.allowed))

    def _stop_flag(self, run: Run, allowed: float) -> Stopped:
        bound, since = run.bound, run.elapsed()

        def stopped() -> bool:
            nonlocal bound, since
            has_gained = self.clock == "since last gain" and run.bound > bound
            if has_gained and run.elapsed() <= since + allowed:
                bound, since = run.bound, run.elapsed()
            return run.should_stop() or run.elapsed() > since + allowed

        return stopped


def take_turns(methods: Sequence[Method], context: Context) -> None:
    for method in methods:
        method.take_turn(context)
