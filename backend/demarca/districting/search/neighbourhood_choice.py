"""Choose which districts to redraw next."""

import numpy as np

from demarca.arrays import Flags, Ints
from demarca.districting.search.neighbourhoods import grow_neighbourhood
from demarca.districting.search.penalised_problem import PenalisedProblem, ScoredPlan
from demarca.random import random_state

_LARGE_BREACH = 10


def choose_neighbourhood(
    penalised: PenalisedProblem,
    scored: ScoredPlan,
    size: int,
    is_busy: Flags,
    rng: np.random.Generator,
) -> Ints:
    """Mostly `size` neighbours around a district that is in trouble; now and then all."""
    free, weighting = penalised.free_districts, penalised.weighting
    is_valid = scored.breach == 0
    # A large surplus of people may have to cross the whole map to find room.
    whole_odds = 0.2 if scored.breach > _LARGE_BREACH else 0.3 / len(free)
    if penalised.can_redraw_whole and rng.random() < whole_odds:
        return free
    is_open = np.zeros(len(is_busy), bool)
    is_open[free] = True
    if is_busy.sum() < 0.4 * len(free):
        is_open &= ~is_busy
    odds = is_open * ((scored.breaches > 0) + 0.1 / len(free))
    if is_valid and weighting.bottleneck:
        own = scored.values @ (weighting.weights * ~weighting.plan_wide)
        odds[np.where(is_open, own, -np.inf).argmax()] *= len(free)
    if is_valid and weighting.weights[weighting.is_spread].any():
        people = scored.per_member * rng.choice([-1, 1])
        odds[np.where(is_open, people, -np.inf).argmax()] *= len(free)
    seed = int(rng.choice(len(odds), p=odds / odds.sum()))
    return grow_neighbourhood(
        penalised.graph, scored.labels, is_open, seed, size, random_state(rng)
    )
