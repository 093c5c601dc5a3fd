"""The lightest odd cycle, by shortest paths that keep track of their parity.

State `2 * node + parity` is a node reached by an even or an odd number of edges.
"""

import heapq
from typing import NamedTuple

import networkx as nx
import numpy as np

from demarca.arrays import Floats, Ints
from demarca.compiled import kernel, tight_kernel


class Graph(NamedTuple):
    """Each node's neighbours, in rising order, as compressed rows."""

    starts: Ints
    neighbours: Ints


class Paths(NamedTuple):
    """Per state: the weight of its lightest walk without the root's own, and the state before."""

    distance: Floats
    before: Ints


def compress(graph: nx.Graph) -> Graph:
    matrix = nx.to_scipy_sparse_array(graph, range(len(graph)), weight=None)
    matrix.sort_indices()
    return Graph(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64))


def new_paths(graph: Graph) -> Paths:
    states = 2 * (len(graph.starts) - 1)
    return Paths(np.empty(states), np.empty(states, np.int64))


@tight_kernel
def are_adjacent(graph: Graph, node: int, other: int) -> bool:
    low, high = graph.starts[node], graph.starts[node + 1]
    while low < high:
        middle = (low + high) // 2
        if graph.neighbours[middle] == other:
            return True
        if graph.neighbours[middle] < other:
            low = middle + 1
        else:
            high = middle
    return False


@kernel
def spread(graph: Graph, weights: Floats, root: int, limit: float, paths: Paths) -> float:
    """Fill `paths` up to the limit, or until an odd walk is back at the root.

    Returns a weight below which every distance is final. No weight may be negative.
    """
    distance = paths.distance
    for state in range(len(distance)):
        distance[state] = np.inf
    distance[2 * root] = 0.0
    heap = [(0.0, 2 * root)]
    while heap:
        weight, state = heapq.heappop(heap)
        if state == 2 * root + 1:
            return weight
        if weight > distance[state]:
            continue
        for arc in range(graph.starts[state >> 1], graph.starts[(state >> 1) + 1]):
            node = graph.neighbours[arc]
            onward = weight + (weights[node] if node != root else 0.0)
            reached = 2 * node + 1 - (state & 1)
            if onward < min(limit, distance[reached]):
                distance[reached], paths.before[reached] = onward, state
                heapq.heappush(heap, (onward, reached))
    return limit


@kernel
def lightest_cycle(
    graph: Graph, weights: Floats, root: int, limit: float, paths: Paths, cycle: Ints
) -> tuple[float, int]:
    """A weight that no odd cycle through the root is under, and the length of `cycle`.

    If the weight is below the limit, `cycle` is a chordless odd cycle that is no heavier.
    """
    if weights[root] >= limit:
        return limit, 0
    spread(graph, weights, root, limit - weights[root], paths)
    state, length = 2 * root + 1, 0
    if paths.distance[state] == np.inf:
        return limit, 0
    while state != 2 * root:
        cycle[length] = state >> 1
        state, length = paths.before[state], length + 1
    return weights[root] + paths.distance[2 * root + 1], _remove_chords(graph, cycle, length)


@tight_kernel
def _remove_chords(graph: Graph, walk: Ints, length: int) -> int:
    """A chord divides a closed odd walk in two; keep the odd part until there is none."""
    span = 2
    while span < length - 1:
        for first in range(length - span):
            if are_adjacent(graph, walk[first], walk[first + span]):
                start, shift = (first + 1, span - 1) if span & 1 else (0, first)
                length = length - shift if span & 1 else span + 1
                for place in range(start, length):
                    walk[place] = walk[place + shift]
                span = 1
                break
        span += 1
    return length
