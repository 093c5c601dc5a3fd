"""Local search for a large packing: give up a cycle, and pack the free nodes again."""

from typing import NamedTuple

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.clustering.odd_cycles.shortest import Graph, Paths, lightest_cycle, new_paths
from demarca.compiled import kernel, tight_kernel

_FREE = -1
_DRAWS = 4096
# Relative to costs by which a cycle weighs about 1.
_NOISE = 0.03
_TEMPERATURE = 0.08


class _State(NamedTuple):
    """`owner` names each node's cycle by one of its nodes; `following` runs round that cycle."""

    owner: Ints
    following: Ints
    weights: Floats
    cycle: Ints
    paths: Paths


class Repacking:
    """Never loses a cycle for good. It prefers cycles that are light by the given `costs`."""

    def __init__(self, graph: Graph) -> None:
        nodes = len(graph.starts) - 1
        self._graph, self._random = graph, np.random.default_rng(0)
        self._state = _State(
            owner=np.full(nodes, _FREE),
            following=np.zeros(nodes, np.int64),
            weights=np.zeros(nodes),
            cycle=np.zeros(2 * nodes, np.int64),
            paths=new_paths(graph),
        )

    def improve(self, costs: Floats, moves: int) -> list[list[int]]:
        """The packing after this many more moves."""
        owner = self._state.owner
        _repack(self._graph, self._state, costs, moves, self._random.random(_DRAWS))
        order = np.argsort(owner, kind="stable")[(owner == _FREE).sum() :]
        parts = np.split(order, np.flatnonzero(np.diff(owner[order])) + 1)
        return [part.tolist() for part in parts if len(part)]


@kernel
def _repack(graph: Graph, state: _State, costs: Floats, moves: int, draws: Floats) -> None:
    owner, weights, nodes = state.owner, state.weights, len(state.owner)
    released = np.empty(nodes, np.int64)
    for move in range(moves):
        draw = (5 * move) % (_DRAWS - 4)
        for node in range(nodes):
            noise = draws[(7 * node + 13 * move) % _DRAWS]
            weights[node] = costs[node] + _NOISE * noise if owner[node] == _FREE else np.inf
        root = int(draws[draw] * nodes)
        for _ in range(nodes):
            if owner[root] == _FREE:
                break
            root = (root + 1) % nodes
        # Release the cycle of a node one or two steps from the root.
        near = _neighbour(graph, root, draws[draw + 1])
        if owner[near] == _FREE:
            near = _neighbour(graph, near, draws[draw + 2])
        count, limit = 0, 3 * _NOISE - _TEMPERATURE * np.log(1 - draws[draw + 3])
        while owner[near] != _FREE:
            released[count], owner[near], weights[near] = near, _FREE, costs[near] + _NOISE / 2
            near, count, limit = state.following[near], count + 1, limit + costs[near]
        _pack_at(graph, state, root, limit if count else np.inf)
        for place in range(count):
            _pack_at(graph, state, released[place], np.inf)


@kernel
def _pack_at(graph: Graph, state: _State, root: int, limit: float) -> None:
    cycle = state.cycle
    _, length = lightest_cycle(graph, state.weights, root, limit, state.paths, cycle)
    for place in range(length):
        state.owner[cycle[place]], state.weights[cycle[place]] = cycle[0], np.inf
        state.following[cycle[place]] = cycle[(place + 1) % length]


@tight_kernel
def _neighbour(graph: Graph, node: int, draw: float) -> int:
    degree = graph.starts[node + 1] - graph.starts[node]
    return graph.neighbours[graph.starts[node] + int(draw * degree)]
