"""Redraws that gain are chosen more often, for as long as they gain."""

import math

import numpy as np

from demarca.districting.search.adaptive_choice import AdaptiveChoice
from demarca.districting.search.redraw_settings import FIRST_PLAN

SMALL, LARGE = (3, FIRST_PLAN), (20, FIRST_PLAN)


def share_of_small(choice):
    rng = np.random.default_rng(0)
    return np.mean([choice.choose([LARGE, SMALL], rng) == SMALL for _ in range(400)])


def test_gain_counts_for_its_work_and_is_forgotten():
    choice = AdaptiveChoice()
    for _ in range(200):
        choice.learn(*SMALL, gain=1, work=100, typical=1)
        choice.learn(*LARGE, gain=2, work=2000, typical=1)
    assert share_of_small(choice) > 0.75
    for _ in range(2000):
        choice.learn(*SMALL, gain=0, work=100, typical=1)
        choice.learn(*LARGE, gain=0, work=2000, typical=1)
    assert 0.4 < share_of_small(choice) < 0.6


def test_a_gain_from_an_infinite_cost_teaches_nothing():
    choice = AdaptiveChoice()
    choice.learn(*LARGE, gain=0, work=100, typical=1)
    choice.learn(*SMALL, gain=math.inf, work=100, typical=1)
    assert 0.4 < share_of_small(choice) < 0.6
