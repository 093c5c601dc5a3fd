"""The routing bound against brute force and against known cuts."""

import networkx as nx
import numpy as np
import pytest

from demarca.districting.problem import Problem
from demarca.districting.proofs.routing import pool
from demarca.districting.proofs.routing.bound import MOST_ROUNDS, Routing
from tests.districting.proofs.awkward import optimum, priced_problem, stop_after
from tests.support.instances import full_spec, graph_territory


@pytest.mark.parametrize("terms", [("cut_edges",), ("perimeter",), ("cut_edges", "perimeter")])
def test_no_bound_passes_the_optimum_and_some_come_close(terms):
    shares = []
    for seed in range(12):
        problem = priced_problem(seed, terms=terms)
        for stopped in (stop_after(2), lambda: False):
            shares.append(max(Routing(problem).improve(stopped), default=0) / optimum(problem))
    assert 0.6 < max(shares) <= 1


def unit_problem(graph, districts):
    graph = nx.convert_node_labels_to_integers(graph)
    columns = {"id": "id", "population": "people"}
    spec = full_spec(columns=columns, groups=[], districts=districts, tolerance=0)
    return Problem(graph_territory(np.ones(len(graph)), graph.edges), spec)


def test_a_grid_in_nine_squares_is_bounded_within_a_fifth_and_later_rounds_go_on():
    routing = Routing(unit_problem(nx.grid_2d_graph(18, 18), 9))
    first = max(routing.improve(lambda: False))
    later = list(routing.improve(lambda: False, 100))
    assert len(later) == 60
    assert 57.6 < first < max(later) <= 72


@pytest.mark.parametrize("most_trees", [200_000, 16])
def test_a_ring_is_bounded_tightly_even_when_trees_must_be_merged(monkeypatch, most_trees):
    monkeypatch.setattr(pool, "_MOST_TREES", most_trees)
    problem = unit_problem(nx.cycle_graph(12), 4)
    assert optimum(problem) == 4
    assert 3.9 < max(Routing(problem).improve(lambda: False, MOST_ROUNDS)) <= 4


def test_merging_trees_keeps_their_weight_and_lowers_no_load():
    routing = Routing(unit_problem(nx.grid_2d_graph(8, 8), 4))
    list(routing.improve(lambda: False, 5))
    trees, edges = routing._pool, len(routing._costs)
    count, weight = trees.used[0], trees.weights[: trees.used[0]].sum()
    before = pool.loads(trees, count, edges)
    pool.merge_oldest(trees, edges)
    after = pool.loads(trees, trees.used[0], edges)
    assert trees.used[0] < 0.7 * count
    assert trees.weights[: trees.used[0]].sum() == pytest.approx(weight, rel=1e-12)
    assert (after >= before).all()
    assert after == pytest.approx(before, rel=1e-5)
