"""For each bound, an instance whose optimum it reaches, so that any overstatement shows."""

from itertools import combinations, pairwise

import pytest

from demarca.districting.problem import Problem
from demarca.districting.proofs.centres.lagrangian import dual_ascent
from demarca.districting.proofs.routing.bound import Routing
from demarca.districting.spec import Spec
from tests.support.instances import graph_territory
from tests.support.oracle import valid_objectives

COLUMNS = {"id": "id", "population": "people"}
ROLES = {"county": "region", "old": "previous", "incumbents": "incumbents"}


def problem_of(people, objective, edges=None, table=None, **fields):
    """By default on a path, in two exactly equal districts."""
    territory = graph_territory(people, edges or pairwise(range(len(people))))
    for name, cells in (table or {}).items():
        territory.table[name] = list(cells)
    columns = COLUMNS | {ROLES[name]: name for name in table or () if name in ROLES}
    fields = {"columns": columns, "districts": 2, "tolerance": 0, "objective": objective} | fields
    return Problem(territory, Spec(**fields))


def assert_tight(bound, problem, within=1e-9):
    least = valid_objectives(problem)[0]
    assert least != 0
    assert least - within * abs(least) <= bound <= least + 1e-9 * abs(least)


GROUP = {"column": "people", "of": "people"}
FLOORS = {
    "continuity": ([10] * 10, {"table": {"old": "aaaaaabbbb"}}),
    "continuity, with an heirless district": (
        [10] * 6,
        {"table": {"old": "aaaaaa"}, "objective": {"continuity": 1}},
    ),
    "deviation": ([10] * 4, {"ideal_population": 16, "tolerance": 0.5}),
    "deviation, with members": (
        [10, 11, 11],
        {
            "ideal_population": 10,
            "tolerance": 0.5,
            "members": [1, 2],
            "objective": {"deviation": 1},
        },
    ),
    "spread": ([3, 2, 2, 2], {"tolerance": None}),
    "range": ([9, 2, 1, 2, 1], {"tolerance": None, "districts": 3}),
    "hops": ([1] * 6, {}),
    "region_splits": ([1] * 6, {"table": {"county": "aaaaab"}, "districts": 3}),
    "split_regions": ([1] * 8, {"table": {"county": "aaaabbbb"}, "districts": 4}),
    "pairings": ([1] * 4, {"table": {"incumbents": [1, 1, 2, 1]}}),
    "opportunity": ([1] * 4, {"groups": [GROUP, GROUP]}),
}


@pytest.mark.parametrize("name", FLOORS)
def test_a_floor_is_reached_and_not_passed(name):
    people, fields = FLOORS[name]
    problem = problem_of(people, **({"objective": {name: 3}} | fields))
    assert_tight(problem.floor_without(), problem)


@pytest.mark.parametrize(
    ("people", "edges", "districts"),
    [([5, 5], None, 2), ([1] * 4, list(combinations(range(4), 2)), 4), ([4] * 5, None, 5)],
)
def test_the_routing_bound_is_reached_and_not_passed(people, edges, districts):
    problem = problem_of(people, {"cut_edges": 2}, edges, districts=districts)
    assert_tight(max(Routing(problem).improve(lambda: False)), problem, within=0.02)


@pytest.mark.parametrize("units", [6, 10])
def test_the_lagrangian_bound_is_reached_and_not_passed(units):
    problem = problem_of([1] * units, {"hops": 1})
    *_, prices = dual_ascent(problem, "hops", lambda: False)
    assert_tight(prices.bound, problem, within=0.005)
