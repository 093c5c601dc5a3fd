"""The routing bound against brute force and against known cuts."""

import networkx as nx
import numpy as np
import pytest

from demarca.districting.problem import Problem
from demarca.districting.proofs.routing import bound_cut
from tests.districting.proofs.awkward import optimum, priced_problem, stop_after
from tests.support.instances import full_spec, graph_territory


@pytest.mark.parametrize("terms", [("cut_edges",), ("perimeter",), ("cut_edges", "perimeter")])
def test_no_bound_passes_the_optimum_and_some_come_close(terms):
    shares = []
    for seed in range(12):
        problem = priced_problem(seed, terms=terms)
        for stopped in (stop_after(2), lambda: False):
            shares.append(max(bound_cut(problem, stopped), default=0) / optimum(problem))
    assert 0.6 < max(shares) <= 1


def test_a_grid_in_nine_squares_is_bounded_within_a_third():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(18, 18))
    columns = {"id": "id", "population": "people"}
    spec = full_spec(columns=columns, groups=[], districts=9, tolerance=0)
    problem = Problem(graph_territory(np.ones(len(grid)), grid.edges), spec)
    assert 48 < max(bound_cut(problem, lambda: False)) <= 72
