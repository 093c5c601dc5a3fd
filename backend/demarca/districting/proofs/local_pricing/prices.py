"""Prices for the units, and the bound that they give.

A set's reduced cost is its half of the edges that it cuts, less its units' prices, plus a
surcharge for each person above the least that a district may have. If no set with at most a
district's people has a negative reduced cost, no plan costs less than `Prices.bound`.

Sets that are too small or in pieces count too. That lowers the bound a little, and makes every
part of an allowed set allowed, on which the exact pricer relies.
"""

from typing import NamedTuple

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.compiled import inlined
from demarca.districting.problem import Problem
from demarca.districting.proofs.network import always_cut, build_network


class CutGraph(NamedTuple):
    """Arcs `starts[unit]` to `starts[unit + 1]` leave a unit. People are counted in districts."""

    starts: Ints
    neighbours: Ints
    reverse: Ints  # the arc that runs the other way
    arc_costs: Floats  # half of the edge's cost
    outlines: Floats  # per unit: the cost of all its arcs
    people: Floats
    lower: float
    upper: float
    surplus: float  # the people left when every district has the least
    fixed_cost: float  # of the edges that every plan cuts, which are left out


class Prices(NamedTuple):
    units: Floats
    surcharge: float

    def bound(self, graph: CutGraph) -> float:
        return float(self.units.sum() - self.surcharge * graph.surplus + graph.fixed_cost)

    def scaled(self, share: float) -> "Prices":
        return Prices(share * self.units, share * self.surcharge)


def cut_graph(problem: Problem) -> CutGraph:
    network, units = build_network(problem), len(problem.population)
    mean = network.population.sum() / problem.districts
    is_always_cut = always_cut(problem)
    costly = ((network.cut_cost > 0) & ~is_always_cut)[network.edges]
    owners = np.repeat(np.arange(units), np.diff(network.starts))[costly]
    edges = network.edges[costly]
    pairs, reverse = np.argsort(edges, kind="stable").reshape(-1, 2), np.empty_like(edges)
    reverse[pairs] = pairs[:, ::-1]
    # The window is widened by far more than sums in any order could be out by.
    lower, upper = max(0.0, problem.lower / mean - 1e-10), problem.upper / mean + 1e-10
    return CutGraph(
        starts=np.searchsorted(owners, np.arange(units + 1)).astype(np.int64),
        neighbours=network.neighbours[costly],
        reverse=reverse,
        arc_costs=network.cut_cost[edges],
        outlines=np.bincount(owners, network.cut_cost[edges], units).astype(np.float64),
        people=network.population / mean,
        lower=float(lower),
        upper=float(upper),
        surplus=float(problem.districts * (1 - lower)),
        fixed_cost=float(2 * network.cut_cost[is_always_cut].sum()),
    )


@inlined
def surcharge_for(graph: CutGraph, prices: Prices, people: float) -> float:
    return prices.surcharge * max(0.0, people - graph.lower)
