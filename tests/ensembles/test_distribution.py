"""The sampler against the exact chance of every plan."""

import random
from dataclasses import replace

import numpy as np
import pytest

from demarca.ensembles.sampling import sample
from tests.ensembles.exact import (
    distance,
    exact_law,
    frequencies,
    grid,
    merge_and_split,
    plain_spec,
)
from tests.support.instances import GROUP, full_spec, small_territory
from tests.support.oracle import Oracle

UNITS = 10
PEOPLE = [70, 130, 100, 45, 160, 90, 0, 120, 85, 110]
RULES = {
    "unequal populations": {},
    "a region weight": {"ensemble": {"region_weight": 5}},
    "a weight against regions": {"ensemble": {"region_weight": 0.3}},
    "no tolerance": {"tolerance": None, "districts": 2},
    "a range": {"tolerance": None, "limits": {"range": 0.6}},
    "a limit on splits": {"limits": {"region_splits": 3}, "ensemble": {"region_weight": 2}},
    "a limit on a column's splits": {"limits": {"region_splits:town": 3}},
    "a limit on cut edges": {"limits": {"cut_edges": 11}},
    "a limit on shape": {"limits": {"polsby_popper": 0.52}},
    "a limit on a size": {"limits": {"efficiency_gap": 0.1}},
    "a minimum": {"groups": [GROUP | {"threshold": 0.42, "at_least": 2}]},
    "pairs": {"together": [["u0", "u5"]], "apart": [["u1", "u2"]]},
    "pins": {"pinned": {"u0": 3, "u4": 1}},
    "a second count": {"also_balanced": [{"column": "voters", "tolerance": 0.3}]},
    "listed members": {"members": [1, 1, 2], "tolerance": 0.3},
    "chosen members": {"members": {"total": 6, "sizes": [1, 2, 3]}, "tolerance": 0.19},
    # It mixes slowly, so its plans need more steps between them to count as independent.
    "within, with blanks": {"within": "patchy", "tolerance": None, "ensemble": {"steps": 10**6}},
}


def territory(people=PEOPLE):
    found = small_territory(3, UNITS, people)
    patchy = found.table["side"].where(np.arange(UNITS) % 3 == 0, "")
    options = found.options.model_copy(update={"keep_negatives": True})
    return replace(found, table=found.table.assign(patchy=patchy), options=options)


def spec_with(changes):
    sampling = {"plans": 40_000, "chains": 4, "steps": 60_000} | changes.get("ensemble", {})
    return full_spec(**({"tolerance": 0.45} | changes | {"ensemble": sampling}))


def assert_follows_law(layer, spec, start=None):
    law, plans = exact_law(layer, spec, start), sample(layer, spec, start=start, threads=1).plans
    found = frequencies(plans)
    assert len(law) >= 4
    assert set(found) <= set(law)
    # Independent draws would be this far off. A wrong ratio is off by 0.05 or more.
    noise = sum(np.sqrt(p * (1 - p) / (2 * np.pi * len(plans))) for p in law.values())
    assert distance(found, law) < 2 * noise + 0.005
    return law, plans


@pytest.mark.parametrize("rule", RULES)
def test_plans_come_as_often_as_their_trees_weigh(rule):
    layer, spec = territory(), spec_with(RULES[rule])
    law, plans = assert_follows_law(layer, spec)
    if RULES[rule].keys() - {"ensemble"}:
        assert set(law) != set(exact_law(layer, spec_with({})))
    if spec.pinned:
        assert (plans[:, [0, 4]] == [2, 0]).all()


@pytest.mark.parametrize(
    "people",
    [
        [70, 130, -30, 145, 160, 90, -25, 120, 85, 110],
        [0.7, 1.3, 1.01, 0.45, 1.6, 0.9, 0.003, 1.2, 0.85, 1.1],
    ],
)
def test_negative_and_fractional_populations(people):
    assert_follows_law(territory(people), spec_with({}))


def test_a_locked_district_stays_and_the_rest_follows_the_law():
    layer = territory()
    spec = spec_with({"districts": 4, "tolerance": 0.7})
    start = Oracle(layer, spec).valid_plans()[0].labels
    smallest = int(np.bincount(start).argmin())
    spec = spec.model_copy(update={"locked": [smallest + 1]})
    _, plans = assert_follows_law(layer, spec, start)
    assert ((plans == smallest) == (start == smallest)).all()


def test_districts_stay_within_their_areas():
    layer = grid(3, 4)
    layer.table["side"] = ["west", "west", "east", "east"] * 3
    spec = plain_spec(4, 0.34, plans=40_000, steps=60_000)
    assert_follows_law(layer, spec.model_copy(update={"within": "side"}))


def test_a_bridge_is_an_edge_and_a_blank_region_has_no_weight():
    layer = territory()
    county = layer.table["county"].where(np.arange(UNITS) % 2 == 0, "")
    bridges = np.arange(len(layer.edges)) % 4 == 0
    layer = replace(layer, table=layer.table.assign(county=county), is_bridge=bridges)
    assert_follows_law(layer, spec_with({"ensemble": {"region_weight": 6}}))


def test_a_population_exactly_on_the_limit_is_allowed():
    law, _ = assert_follows_law(grid(2, 5, [0.1] * 10), plain_spec(2, 0.2, steps=50_000))
    assert {sum(plan) for plan in law} == {4, 5, 6}


def test_two_plans_are_not_taken_in_strict_turns():
    plans = sample(grid(2, 2), plain_spec(2, 0, plans=1000, steps=50_000), threads=1).plans
    assert frequencies(plans[:250]) == pytest.approx({(0, 0, 1, 1): 0.5, (0, 1, 0, 1): 0.5}, 0.25)


def test_a_second_exact_sampler_agrees_where_enumeration_is_out_of_reach():
    layer = grid(6, 6, np.random.default_rng(0).integers(5, 15, 36))
    ideal, (tails, heads) = layer.table["people"].sum() / 4, layer.edges.T
    walked = sample(layer, plain_spec(4, 0.25, plans=20_000, steps=100_000), threads=1).plans

    def mean_cut_edges(plans):
        return (plans[:, tails] != plans[:, heads]).sum(axis=1).mean()

    merged = merge_and_split(layer, walked[0], 0.75 * ideal, 1.25 * ideal, 8000, random.Random(0))
    assert mean_cut_edges(merged) == pytest.approx(mean_cut_edges(walked), abs=0.15)
