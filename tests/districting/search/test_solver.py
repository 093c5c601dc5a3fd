"""The search against brute force, and on the rules that need moves of their own."""

import networkx as nx
import numpy as np
import pytest

from demarca.districting.gate import Run
from demarca.districting.problem import Problem
from demarca.districting.search.first_plan import first_plan
from demarca.districting.search.inseparable import find_inseparable
from demarca.districting.search.penalised_problem import PenalisedProblem
from demarca.districting.search.redraw import Redraw
from demarca.districting.search.redraw_settings import FIRST_PLAN
from demarca.districting.search.solver import Search
from demarca.districting.solve import solve
from demarca.districting.spec import Spec
from tests.support.instances import GROUP, full_spec, graph_territory, random_spec, small_territory
from tests.support.oracle import valid_objectives

PLAIN = {"id": "id", "population": "people"}


@pytest.fixture(scope="module")
def state():
    return small_territory(5, 400)


def search(problem, steps, until=lambda run: False):
    run = Run(problem)
    solver = Search(problem, run)
    solver.work(np.random.default_rng(0), lambda: solver.steps >= steps or until(run))
    return run.best


@pytest.mark.parametrize("seed", range(30))
def test_it_reaches_the_brute_force_optimum(seed):
    problem = Problem(small_territory(seed), random_spec(seed, time_limit=600))
    if not (objectives := valid_objectives(problem)):
        assert search(problem, 10) is None
        return
    least = objectives[0]
    best = search(problem, 1500, lambda run: run.best and run.best.objective < least + 1e-9)
    assert best.objective == pytest.approx(least)


@pytest.mark.parametrize("seed", range(20))
def test_blocks_hold_only_units_that_no_valid_plan_separates(seed):
    rng = np.random.default_rng(seed)
    edges = {*nx.random_labeled_tree(10, seed=seed).edges, (0, 9), (2, 5)}
    territory = graph_territory(rng.integers(0, 9, 10), {tuple(sorted(e)) for e in edges})
    problem = Problem(territory, Spec(columns=PLAIN, districts=2, tolerance=0.5))
    nodes_of_units = find_inseparable(problem)
    assert nodes_of_units.max() < 9
    for number in range(1, 2**9):
        labels = (number >> np.arange(10)) & 1
        if len(set(zip(nodes_of_units, labels, strict=True))) > nodes_of_units.max() + 1:
            assert problem.violations(labels)


@pytest.mark.parametrize(
    "rules",
    [
        {"together": [["u0", "u1"], ["u2", "u3"]], "apart": [["u0", "u2"]]},
        {"pinned": {"u10": 1, "u11": 2, "u12": 3, "u13": 1}},
        {"communities": [{"name": "Far", "units": ["u5", "u6", "u7"], "required": True}]},
        {"limits": {"region_splits": 4}},
        {"groups": [GROUP | {"threshold": 0.47, "at_least": 1}]},
    ],
)
def test_it_meets_rules_that_a_compact_plan_breaks(state, rules):
    compact = search(Problem(state, full_spec(districts=5, tolerance=0.03)), 10)
    problem = Problem(state, full_spec(districts=5, tolerance=0.03, time_limit=600, **rules))
    assert problem.violations(compact.labels)
    assert problem.violations(search(problem, 400, lambda run: run.best).labels) == []


def test_locked_districts_stay_while_the_parts_between_them_are_redrawn():
    strip = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 4))
    territory = graph_territory([1] * 80, strip.edges)
    start = np.where(np.arange(80) // 16 == 2, 4, -1)
    spec = Spec(columns=PLAIN, districts=5, tolerance=0, locked=[5], work_limit=1)
    result = solve(territory, spec, start=start)
    assert np.array_equal(result.labels == 4, start == 4)
    assert result.objective == 16


def test_a_broken_start_is_repaired_with_little_change(state):
    spec = full_spec(districts=5, tolerance=0.03, work_limit=1)
    good = solve(state, spec).labels
    broken = good.copy()
    broken[:6], broken[6:12] = (good[:6] + 1) % 5, -1
    goals = {"objective": {"continuity": 1}, "previous_is_start": True}
    repaired = solve(state, spec.model_copy(update=goals), start=broken).labels
    assert (repaired != good).sum() <= 12


def test_a_work_limit_repeats_its_plan_and_another_seed_does_not(state):
    specs = [full_spec(districts=9, work_limit=1, seed=seed) for seed in (1, 1, 2)]
    first, again, other = (solve(state, spec).labels for spec in specs)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_first_plan_is_valid_or_gives_up_when_told(state):
    problem = Problem(state, full_spec(districts=12, tolerance=0.02, time_limit=600))
    rng = np.random.default_rng(0)
    assert problem.violations(first_plan(problem, rng, lambda: False)) == []
    assert first_plan(problem, rng, lambda: True) is None


def test_combining_takes_back_a_redraws_losses_and_keeps_its_gains():
    strip = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 6))
    spec = Spec(columns=PLAIN, districts=3, tolerance=0.1)
    penalised = PenalisedProblem(Problem(graph_territory([1] * 180, strip.edges), spec))
    straight, ones = np.arange(180) // 60, np.ones(3, np.int64)
    before, redrawn = straight.copy(), straight.copy()
    before[[62, 63]], redrawn[[122, 123]] = 0, 1
    scored, rng = penalised.score(before, ones), np.random.default_rng(0)
    redraw = Redraw(penalised, scored, np.arange(3), FIRST_PLAN, rng, np.zeros(1, np.int64))
    redraw.typical_change = 1.0
    assert scored.objective == penalised.score(redrawn, ones).objective == 14
    assert np.array_equal(redraw._combine(redrawn), straight)


def test_a_work_limit_repeats_its_plan_among_many_districts(state):
    spec = full_spec(districts=40, tolerance=0.3, work_limit=1)
    assert np.array_equal(solve(state, spec).labels, solve(state, spec).labels)
