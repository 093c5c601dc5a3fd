"""Find trees whose edges charge less in tolls than their excess is worth."""

import heapq
from typing import NamedTuple

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.compiled import kernel
from demarca.districting.proofs.price_and_enumerate.costs import Network
from demarca.districting.proofs.routing.pool import ROUNDED_UP, Pool, Tolls, reweigh

TREE_SIZE = 4.0  # in districts


class _Routes(NamedTuple):
    distance: Floats
    via: Ints
    parent: Ints
    order: Ints
    beyond: Floats


@kernel
def add_trees(network: Network, roots: Ints, upper: float, pool: Pool, tolls: Tolls) -> int:
    """Add each root's tree of cheapest routes, if it pays. Returns how many roots had room."""
    units = len(network.population)
    via, parent, order = np.zeros((3, units), np.int64)
    routes = _Routes(np.full(units, np.inf), via, parent, order, np.zeros(units))
    for done, root in enumerate(roots):
        tree = pool.used[0]
        end = pool.starts[tree]
        if tree == len(pool.weights) or end + units > len(pool.edges):
            return done
        size, excess = _grow_tree(network, tolls.tolls, routes, root, upper)
        for unit in order[1:size][::-1]:
            if routes.beyond[unit] > 0:
                routes.beyond[parent[unit]] += routes.beyond[unit]
                share = min(1.0, routes.beyond[unit] / excess)
                pool.edges[end], pool.shares[end] = via[unit], ROUNDED_UP * share
                end += 1
        if end > pool.starts[tree]:
            pool.starts[tree + 1], pool.weights[tree], pool.used[0] = end, 0.0, tree + 1
            reweigh(pool, tolls, tree)
    return len(roots)


@kernel
def _grow_tree(
    network: Network, tolls: Floats, routes: _Routes, root: int, upper: float
) -> tuple[int, float]:
    """Dijkstra's search; returns the size, possibly 0, whose excess most outweighs its tolls."""
    distance, heap, seen = routes.distance, [(0.0, root)], [root]
    distance[root] = 0.0
    size, people, paid, best_size, best_excess, best_gain = 0, 0.0, 0.0, 0, 0.0, 1.0
    while heap and people < TREE_SIZE * upper:
        reach, unit = heapq.heappop(heap)
        if reach > distance[unit]:
            continue
        routes.order[size], routes.beyond[unit] = unit, network.population[unit]
        size, people = size + 1, people + network.population[unit]
        paid += reach * network.population[unit]
        if people > 1.001 * upper and people - upper > best_gain * paid:
            best_size, best_excess, best_gain = size, people - upper, (people - upper) / paid
        elif reach * best_gain > 1:
            break
        for slot in range(network.starts[unit], network.starts[unit + 1]):
            other, edge = network.neighbours[slot], network.edges[slot]
            if reach + tolls[edge] < distance[other]:
                distance[other] = reach + tolls[edge]
                routes.via[other], routes.parent[other] = edge, unit
                heapq.heappush(heap, (distance[other], other))
                seen.append(other)
    for unit in seen:
        distance[unit] = np.inf
    return best_size, best_excess
