"""Lower prices until, provably, no set of at most a district's people has a negative reduced cost.

If there is such a set, there is one with no such part. It is connected, since the parts of a set
cost no more apart than together, and `peel` removes none of its units. So it is enough to grow sets
from each root in turn, without the earlier roots. Lowering a price undoes no earlier root's proof.
"""

from collections.abc import Callable

import numpy as np

from demarca.arrays import Ints
from demarca.compiled import inlined, tight_kernel
from demarca.districting.proofs.local_pricing.flows import (
    BASE,
    BLOCKING,
    CLOSING,
    COST,
    DECIDED,
    DEPTH,
    FREE,
    FRONTIER,
    LEAST,
    PEOPLE,
    SEARCH,
    TRAIL,
    Instance,
    Node,
    drain,
    first_node,
    has_overflowed,
    peel,
    put_in,
    put_out,
    tie_cell,
    undo,
    weight_cell,
)
from demarca.districting.proofs.local_pricing.prices import CutGraph, Prices
from demarca.districting.shared_work import SharedWork

# Whole numbers: so many to a district's people, and to all prices and edges together.
_PEOPLE, _MONEY = 2**20, 2**52
_NODES_AT_ONCE = 300
# The lowest rate that leaves no negative weight gives the best bounds, but its flows cross the
# whole layer at every node. So the rate starts above the mean, and ends above that lowest one.
_FIRST_RATE, _RATE_STEP, _MOST_RATE_STEPS, _RATE_MARGIN = 1.05, 1.02, 100, 1.07
# What a unit is worth branching on: by its hops beyond the frontier, and if the bound takes it in.
_WORTH_BY_HOPS, _WORTH_INSIDE_THE_CUT = (0.8, 0.85, 0.7), 0.7
_PAUSED, _DONE, _OVERFLOWED = range(3)


def prove_prices(
    graph: CutGraph, prices: Prices, shared: SharedWork, stopped: Callable[[], bool]
) -> Prices | None:
    """The same prices or lower ones, which are proven. None if it was stopped."""
    surcharges = prices.surcharge * graph.people.sum()
    scale = _MONEY / (np.abs(prices.units).sum() + graph.outlines.sum() + surcharges)
    instance = _in_whole_numbers(graph, prices, scale)
    # Units with many neighbours for their price go first: then most others can be peeled.
    roots = np.argsort(prices.units - graph.outlines, kind="stable")
    turns, proven = iter(range(len(roots))), instance.prices.copy()
    is_done = np.zeros(len(roots), bool)

    def work(is_wanted_elsewhere: Callable[[], bool]) -> None:
        node, passed = first_node(instance), 0
        _settle_weights(instance, node)
        for turn in turns:
            _leave_out(instance, node, roots[passed:turn])
            passed, root, decided, outcome = turn, roots[turn], node.counters[DECIDED], _PAUSED
            while outcome == _PAUSED and not stopped():
                outcome = _explore(instance, node, root, decided, _NODES_AT_ONCE)
            if outcome != _DONE:
                return
            proven[root] += node.counters[LEAST]
            is_done[root] = True
            if is_wanted_elsewhere():
                return

    shared.run(work)
    return Prices(proven / scale, instance.surcharge * _PEOPLE / scale) if is_done.all() else None


def _in_whole_numbers(graph: CutGraph, prices: Prices, scale: float) -> Instance:
    """Costs and people are rounded down and the window up, which only makes sets cheaper."""
    surcharge = int(prices.surcharge * scale / _PEOPLE)
    instance = Instance(
        graph.starts,
        graph.neighbours,
        graph.reverse,
        arc_costs=(graph.arc_costs * scale).astype(np.int64),
        people=(graph.people * _PEOPLE).astype(np.int64),
        prices=np.floor(prices.units * scale).astype(np.int64),
        lower=int(graph.lower * _PEOPLE) + 1,
        upper=int(graph.upper * _PEOPLE) + 1,
        surcharge=surcharge,
        rate=0,
    )
    rate = _FIRST_RATE * max(surcharge, instance.prices.sum() / max(1, instance.people.sum()), 1)
    for _ in range(_MOST_RATE_STEPS):
        instance = instance._replace(rate=int(rate := rate * _RATE_STEP))
        node = first_node(instance)
        _settle_weights(instance, node)
        left = np.minimum(0, node.cells[len(graph.people) : 2 * len(graph.people)])
        if -left.sum() <= 1e-5 * instance.prices.sum():
            break
    # With these prices the same flow leaves no negative weight, and so does any other maximal one.
    return instance._replace(prices=instance.prices + left, rate=int(rate * _RATE_MARGIN))


@tight_kernel
def _settle_weights(instance: Instance, node: Node) -> None:
    for unit in range(len(instance.people)):
        if node.blocked[unit] != node.counters[BLOCKING]:
            _drain_or_block(instance, node, unit)
        node.counters[TRAIL] = 0
    node.counters[BLOCKING] += 1


@inlined
def _drain_or_block(instance: Instance, node: Node, source: int) -> None:
    for unit in node.queue[: drain(instance, node, CLOSING, source)]:
        node.blocked[unit] = node.counters[BLOCKING]


@tight_kernel
def _leave_out(instance: Instance, node: Node, roots: Ints) -> None:
    """For good: nothing undoes this."""
    for root in roots:
        if node.states[root] == FREE:
            put_out(instance, node, root)
    peel(instance, node)
    node.counters[TRAIL] = node.counters[LEAST] = 0


@tight_kernel
def _explore(instance: Instance, node: Node, root: int, decided: int, nodes: int) -> int:
    """Go on with the root's tree. At its end, `counters[LEAST]` is 0 or the least reduced cost."""
    counters = node.counters
    if node.states[root] == FREE:
        put_in(instance, node, root)
    elif counters[DECIDED] == decided:
        return _DONE
    for _ in range(nodes):
        unit = _examine(instance, node)
        if has_overflowed(node):
            return _OVERFLOWED
        people = node.cells[PEOPLE]
        if people <= instance.upper:
            cost = node.cells[COST] + instance.surcharge * max(0, people - instance.lower)
            counters[LEAST] = min(counters[LEAST], cost)
        if unit >= 0:
            branch = node.branches[counters[DEPTH]]
            branch[0], branch[1] = unit, counters[TRAIL]
            branch[2], branch[3] = counters[DECIDED], counters[FRONTIER]
            counters[DEPTH] += 1
            put_in(instance, node, unit)
        elif counters[DEPTH] > 0:
            counters[DEPTH] -= 1
            branch = node.branches[counters[DEPTH]]
            undo(node, branch[1], branch[2], branch[3])
            put_out(instance, node, branch[0])
        else:
            undo(node, 0, decided, 0)
            return _DONE
    return _PAUSED


@inlined
def _examine(instance: Instance, node: Node) -> int:
    """Decide what follows from the bound. Returns the unit to branch on, or -1 if none is left."""
    while peel(instance, node) and node.cells[PEOPLE] <= instance.upper:
        slack = node.counters[LEAST] - _bound(instance, node)
        if slack <= 0:
            break
        if not _fix_a_unit(instance, node, slack):
            return _branching_unit(instance, node)
    return -1


@inlined
def _fix_a_unit(instance: Instance, node: Node, slack: int) -> bool:
    for unit in node.frontier[: node.counters[FRONTIER]]:
        if node.states[unit] == FREE:
            weight = node.cells[weight_cell(instance, CLOSING, unit)]
            if weight >= slack or node.cells[PEOPLE] + instance.people[unit] > instance.upper:
                put_out(instance, node, unit)
                return True
            if -weight >= slack:
                put_in(instance, node, unit)
                return True
    return False


@inlined
def _bound(instance: Instance, node: Node) -> int:
    """Only units on the frontier can have a negative weight."""
    refund = instance.rate * instance.upper - instance.surcharge * (instance.upper - instance.lower)
    bound = node.cells[BASE] - refund
    node.counters[BLOCKING] += 1
    for unit in node.frontier[: node.counters[FRONTIER]]:
        cell = weight_cell(instance, CLOSING, unit)
        if node.states[unit] == FREE and node.cells[cell] < 0:
            if node.blocked[unit] != node.counters[BLOCKING]:
                _drain_or_block(instance, node, unit)
            bound += node.cells[cell]
    return bound


@inlined
def _branching_unit(instance: Instance, node: Node) -> int:
    """A unit near the set with many free neighbours, or -1 if the frontier is decided.

    Out, it leaves a hole from which `peel` spreads; in, it stretches the border.
    """
    node.counters[SEARCH] += 1
    search, hops, head, tail = node.counters[SEARCH], node.via, 0, 0
    for unit in node.frontier[: node.counters[FRONTIER]]:
        if node.states[unit] == FREE:
            node.queue[tail], node.seen[unit], hops[unit] = unit, search, 0
            tail += 1
    best, best_score = -1, -1.0
    while head < tail:
        unit, score = node.queue[head], 0.0
        head += 1
        for arc in range(instance.starts[unit], instance.starts[unit + 1]):
            other = instance.neighbours[arc]
            if node.states[other] == FREE:
                is_beyond = node.cells[tie_cell(instance, other)] == 0
                score += instance.arc_costs[arc] * (1 + is_beyond)
                if hops[unit] + 1 < len(_WORTH_BY_HOPS) and node.seen[other] != search:
                    node.queue[tail], node.seen[other], hops[other] = other, search, hops[unit] + 1
                    tail += 1
        score *= _WORTH_BY_HOPS[hops[unit]]
        if node.blocked[unit] == node.counters[BLOCKING]:
            score *= _WORTH_INSIDE_THE_CUT
        if score > best_score:
            best, best_score = unit, score
    return best
