from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from demarca.clustering.odd_cycles import pack_odd_cycles
from demarca.clustering.odd_cycles.pricers import (
    ChordlessCycles,
    ShortestCycles,
    ThreeCycles,
    cycle_columns,
)
from demarca.clustering.odd_cycles.repacking import Repacking
from demarca.clustering.odd_cycles.shortest import compress
from demarca.clustering.prices import Prices, Restrictions


def odd_holes(graph):
    return [frozenset(cycle) for cycle in nx.chordless_cycles(graph) if len(cycle) % 2]


def packing_number(graph):
    cycles = odd_holes(graph)

    @cache
    def most(free):
        if not free:
            return 0
        first = min(free)
        using = (1 + most(free - cycle) for cycle in cycles if first in cycle and cycle <= free)
        return max([most(free - {first}), *using])

    return most(frozenset(graph))


@pytest.mark.parametrize("with_search", [True, False])
def test_the_packing_equals_brute_force(with_search, monkeypatch):
    if not with_search:
        monkeypatch.setattr(Repacking, "improve", lambda *_: [])
    graphs = [nx.gnp_random_graph(13, 0.2 + seed / 150, seed) for seed in range(25)]
    for graph in [*graphs, nx.mycielski_graph(4), nx.petersen_graph(), nx.grid_2d_graph(3, 3)]:
        result, best = pack_odd_cycles(graph), packing_number(graph)
        assert (result.status, result.objective, result.bound) == ("optimal", best, best)
        assert set(map(frozenset, result.clusters)) <= set(odd_holes(graph))
        assert len(set().union(*result.clusters)) == sum(map(len, result.clusters))
        assert len(result.clusters) == best
        assert all(nx.is_path(graph, [*cycle, cycle[0]]) for cycle in result.clusters)


def test_with_no_time_it_claims_only_a_third_of_the_nodes():
    result = pack_odd_cycles(nx.mycielski_graph(4), time_limit=0)
    assert (result.status, result.objective, result.bound) == ("feasible", 0, 3)


def test_pricers_agree_with_brute_force_under_any_prices_and_branching():
    listed = 0
    for seed in range(60):
        random, graph = np.random.default_rng(seed), nx.gnp_random_graph(12, 0.3, seed)
        pairs = [tuple(pair) for pair in random.permutation(list(combinations(range(12), 2)))[:5]]
        rules = Restrictions(tuple(pairs[: seed % 3]), (*pairs[3 : 3 + seed % 3], (seed % 12,)))
        weights = random.uniform(-0.1 * (seed % 2), 0.5, 12) * (random.random(12) < 0.8)
        prices = Prices(-weights, -0.1, np.zeros(0), restrictions=rules)
        every = cycle_columns(12, odd_holes(graph))
        allowed = every[prices.allow(every)]
        reduced, compressed = prices.reduced_costs(allowed), compress(graph)

        within = ChordlessCycles(compressed).list_within(prices, 0.2, 1000, lambda: False)
        assert sorted(within.clusters()) == sorted(allowed[reduced <= 0.2].clusters()), seed
        listed += len(within)
        for pricer in (ThreeCycles, ShortestCycles, ChordlessCycles):
            priced = pricer(compressed).price(prices, lambda: False)
            assert priced.floor <= reduced.min(initial=np.inf) + 1e-12
            assert set(priced.columns.fingerprints()) <= set(every.fingerprints())
        assert bool(len(priced.columns)) == (reduced < 0).any()
    assert listed > 100
