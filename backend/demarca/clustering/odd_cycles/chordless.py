"""Depth-first search over the chordless odd cycles that a branch allows."""

from typing import NamedTuple

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.clustering.odd_cycles.shortest import Graph, Paths, are_adjacent, spread
from demarca.compiled import kernel, tight_kernel


class Search(NamedTuple):
    """`apart` and `together` list each node's partners. `weights` may be negative.

    `positive` is `weights` without its negative parts, and infinite for a node that is out.
    `found` receives each cycle as its length followed by its nodes.
    """

    graph: Graph
    apart: Graph
    together: Graph
    weights: Floats
    positive: Floats
    paths: Paths
    found: Ints


@kernel
def cycles_through(
    search: Search, root: int, limit: float, steps: int, wanted: int
) -> tuple[int, int]:
    """Find up to `wanted` cycles through the root that weigh less than `limit`.

    Returns how much of `found` is filled, and the steps left, which are 0 if it gave up.
    """
    graph, positive, weights = search.graph, search.positive, search.weights
    nodes = len(weights)
    slack = 0.0
    for node in range(nodes):
        if positive[node] < np.inf:
            slack += positive[node] - weights[node]
    horizon = spread(graph, positive, root, limit + slack - positive[root], search.paths)
    path, arcs = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    # A node is blocked by each earlier node of the path that it is, touches or must avoid.
    blocked, weight = np.zeros(nodes, np.int64), np.empty(nodes)
    depth, filled = 0, 0
    path[0], arcs[0], weight[0] = root, graph.starts[root], positive[root]
    _block(search, path, 0, blocked, 1)
    while depth >= 0 and steps and wanted:
        if arcs[depth] == graph.starts[path[depth] + 1]:
            _block(search, path, depth, blocked, -1)
            depth -= 1
            continue
        node = graph.neighbours[arcs[depth]]
        arcs[depth] += 1
        steps -= 1
        # The way back has to make the cycle odd, and includes this node's own weight.
        back = max(positive[node], min(horizon, search.paths.distance[2 * node + (depth & 1)]))
        if blocked[node] or weight[depth] + back >= limit + slack:
            continue
        path[depth + 1] = node
        if depth and are_adjacent(graph, node, root):
            if depth & 1 and node > path[1] and _qualifies(search, path, depth + 2, limit):
                if filled + depth + 3 > len(search.found):
                    return filled, 0
                search.found[filled] = depth + 2
                for place in range(depth + 2):
                    search.found[filled + 1 + place] = path[place]
                filled, wanted = filled + depth + 3, wanted - 1
        elif _may_join_partners(search, path, depth + 2, blocked):
            depth += 1
            arcs[depth], weight[depth] = graph.starts[node], weight[depth - 1] + positive[node]
            _block(search, path, depth, blocked, 1)
    return filled, steps if wanted else 0


@tight_kernel
def _block(search: Search, path: Ints, depth: int, blocked: Ints, change: int) -> None:
    node = path[depth]
    blocked[node] += change
    for arc in range(search.apart.starts[node], search.apart.starts[node + 1]):
        blocked[search.apart.neighbours[arc]] += change
    if depth > 1:
        before = path[depth - 1]
        for arc in range(search.graph.starts[before], search.graph.starts[before + 1]):
            blocked[search.graph.neighbours[arc]] += change


@tight_kernel
def _may_join_partners(search: Search, path: Ints, length: int, blocked: Ints) -> bool:
    together = search.together
    for place in range(length):
        for arc in range(together.starts[path[place]], together.starts[path[place] + 1]):
            partner = together.neighbours[arc]
            is_lost = blocked[partner] > 0 or search.positive[partner] == np.inf
            if is_lost and not _is_on(path, length, partner):
                return False
    return True


@tight_kernel
def _qualifies(search: Search, path: Ints, length: int, limit: float) -> bool:
    together, weight = search.together, 0.0
    for place in range(length):
        weight += search.weights[path[place]]
        for arc in range(together.starts[path[place]], together.starts[path[place] + 1]):
            if not _is_on(path, length, together.neighbours[arc]):
                return False
    return weight < limit


@tight_kernel
def _is_on(path: Ints, length: int, node: int) -> bool:
    found = False
    for place in range(length):
        found |= path[place] == node
    return found
