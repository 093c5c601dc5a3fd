"""A territory and a spec, checked and laid out for the solvers."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from demarca.arrays import Flags, Labels
from demarca.criteria.registry import CRITERIA
from demarca.criteria.scoring import Scoring
from demarca.districting.spec import Spec
from demarca.territory.territory import Territory


class Problem(Scoring):
    def __init__(self, territory: Territory, spec: Spec, start: Labels | None = None) -> None:
        super().__init__(territory, spec, start)
        self.spec = spec
        self.weights = {name: weight for name, weight in spec.objective.items() if weight > 0}

    @cached_property
    def is_free(self) -> Flags:
        """The units outside locked districts."""
        free = np.ones(len(self.population), bool)
        for units in self.placement.locked.values():
            free[units] = False
        return free

    @cached_property
    def objective_step(self) -> float:
        """A number of which every plan's objective is a whole multiple, or 0 if none is known."""
        if not self.weights or not all(CRITERIA[name].integral for name in self.weights):
            return 0.0
        fractions = [Fraction(str(weight)) for weight in self.weights.values()]
        denominator = math.lcm(*(fraction.denominator for fraction in fractions))
        step = math.gcd(*(int(fraction * denominator) for fraction in fractions)) / denominator
        # One district alone counts half of each cut edge.
        return step / 2 if self.weighting.bottleneck and "cut_edges" in self.weights else step
