"""Anneal a packing: give up the cycles near a free node, and pack the free nodes again."""

from typing import NamedTuple

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.clustering.odd_cycles.shortest import (
    Graph,
    Paths,
    are_adjacent,
    lightest_cycle,
    new_paths,
)
from demarca.compiled import kernel, tight_kernel

_FREE = -1
# In cycles gained, for costs by which a good cycle weighs about 1.
_NOISE, _TEMPERATURE, _WORTH_OF_WEIGHT = 0.03, 0.05, 0.5
# What each of a move's random numbers decides. Two steps follow from the root.
_JITTER, _ROOT, _REACH, _ACCEPTANCE, _FIRST_STEP = range(5)


class _State(NamedTuple):
    """`owner` names each node's cycle by one of its nodes; `following` runs round that cycle."""

    owner: Ints
    following: Ints
    weights: Floats
    cycle: Ints
    paths: Paths


class Repacking:
    """Prefers packings that are light by the given node costs, which leave the most room."""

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

    def improve(self, costs: Floats, moves: int, record: int) -> list[list[int]]:
        """A packing of more than `record` cycles, or none if these moves do not reach one."""
        draws = self._random.random((moves, _FIRST_STEP + 2))
        owner = np.full(len(costs), _FREE)
        _anneal(self._graph, self._state, costs, draws, record, owner)
        order = np.argsort(owner, kind="stable")[(owner == _FREE).sum() :]
        parts = np.split(order, np.flatnonzero(np.diff(owner[order])) + 1)
        return [part.tolist() for part in parts if len(part)]


@kernel
def _anneal(
    graph: Graph, state: _State, costs: Floats, draws: Floats, record: int, best: Ints
) -> None:
    owner, following, nodes = state.owner, state.following, len(costs)
    saved, released = np.empty((2, nodes), np.int64), np.empty(nodes, np.int64)
    count, weight = _measure(owner, costs)
    for move in range(len(draws)):
        for node in range(nodes):
            saved[0, node], saved[1, node] = owner[node], following[node]
        root = _free_node(owner, draws[move, _ROOT])
        freed = _release(graph, state, root, draws[move], released)
        for node in range(nodes):
            state.weights[node] = np.inf
            if owner[node] == _FREE:
                jitter = draws[(move + 7 * node) % len(draws), _JITTER]
                state.weights[node] = costs[node] + _NOISE * jitter
        _pack_at(graph, state, root)
        for place in range(freed):
            _pack_at(graph, state, released[(place + move) % freed])
        new_count, new_weight = _measure(owner, costs)
        loss = count - new_count + _WORTH_OF_WEIGHT * (new_weight - weight)
        if new_count > count or loss <= -_TEMPERATURE * np.log(1 - draws[move, _ACCEPTANCE]):
            count, weight = new_count, new_weight
        else:
            for node in range(nodes):
                owner[node], following[node] = saved[0, node], saved[1, node]
        if count > record:
            record = count
            for node in range(nodes):
                best[node] = owner[node]


@tight_kernel
def _release(graph: Graph, state: _State, root: int, draws: Floats, released: Ints) -> int:
    """Free the cycles met in one or two steps from the root, and count their nodes."""
    near, freed = root, 0
    for step in range(1 + int(2 * draws[_REACH])):
        near = node = _onward(graph, root, near, draws[_FIRST_STEP + step])
        while state.owner[node] != _FREE:
            released[freed], state.owner[node] = node, _FREE
            node, freed = state.following[node], freed + 1
    return freed


@kernel
def _pack_at(graph: Graph, state: _State, root: int) -> None:
    cycle = state.cycle
    _, length = lightest_cycle(graph, state.weights, root, np.inf, state.paths, cycle)
    for place in range(length):
        state.owner[cycle[place]], state.weights[cycle[place]] = cycle[0], np.inf
        state.following[cycle[place]] = cycle[(place + 1) % length]


@tight_kernel
def _measure(owner: Ints, costs: Floats) -> tuple[int, float]:
    count, weight = 0, 0.0
    for node in range(len(owner)):
        count += owner[node] == node
        weight += costs[node] if owner[node] != _FREE else 0.0
    return count, weight


@tight_kernel
def _free_node(owner: Ints, draw: float) -> int:
    node = int(draw * len(owner))
    for _ in range(len(owner)):
        if owner[node] == _FREE:
            break
        node = (node + 1) % len(owner)
    return node


@tight_kernel
def _onward(graph: Graph, root: int, node: int, draw: float) -> int:
    """A neighbour of the node; if possible one that makes a triangle with the root."""
    first, degree = graph.starts[node], graph.starts[node + 1] - graph.starts[node]
    for offset in range(degree + 1):
        other = graph.neighbours[first + (int(draw * degree) + offset) % degree]
        if are_adjacent(graph, root, other):
            break
    return other
