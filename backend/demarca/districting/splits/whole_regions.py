"""A bound on the number of split regions, from sets of regions that cannot all be whole.

Suppose that some regions may be split freely. Grow every connected set from another region, taking
the others whole. If none could be a district, one of the regions that were looked at is split.
The fewest regions that meet all such sets are a bound, and may be split freely in the next round.
"""

from collections.abc import Iterator

import numpy as np

from demarca.arrays import Flags
from demarca.criteria.rules.population_window import Window
from demarca.districting.gate import Stopped
from demarca.districting.groupings.problem import GroupingProblem
from demarca.districting.groupings.regions import region_nodes, unit_graph
from demarca.districting.splits.region_level import RegionLevel

_MOST_ROUNDS, _MOST_SETS_PER_REGION, _MOST_NODES = 50, 2000, 5000
_SECONDS_PER_ROUND = 1.0


def least_split_regions(level: RegionLevel, stopped: Stopped) -> int:
    from scipy.optimize import LinearConstraint, milp  # Slow to import.

    problem = level.problem
    graph = unit_graph(problem.data, Window(problem.lower, problem.upper)).merged(
        region_nodes(level.codes)
    )
    is_large, can_split = graph.people > graph.graph.upper, graph.units > 1
    is_split, bound = is_large.copy(), int((is_large & can_split).sum())
    conflicts: list[Flags] = []
    for _ in range(_MOST_ROUNDS if graph.nodes <= _MOST_NODES else 0):
        found = [each & can_split for each in _conflicts(graph, is_split, stopped)]
        conflicts += found
        if not found or stopped():
            break
        fewest = milp(
            np.ones(graph.nodes),
            integrality=np.ones(graph.nodes),
            constraints=LinearConstraint(np.array(conflicts, float), 1),
            options={"time_limit": _SECONDS_PER_ROUND, "mip_rel_gap": 0},
        )
        if fewest.status != 0:
            break
        is_split = is_large | (fewest.x > 0.5)
        bound = int((is_split & can_split).sum())
    return bound


def _conflicts(graph: GroupingProblem, is_split: Flags, stopped: Stopped) -> Iterator[Flags]:
    neighbours = [
        each.tolist() for each in np.split(graph.graph.neighbours, graph.graph.starts[1:-1])
    ]
    people, whole = graph.people.tolist(), (graph.people * ~is_split).tolist()
    for root in np.flatnonzero(~is_split).tolist():
        if stopped():
            return
        # A set's least and most people, the nodes that it may still take, and those met so far.
        waiting = [(whole[root], people[root], neighbours[root], {root, *neighbours[root]})]
        seen = {root}
        for _ in range(_MOST_SETS_PER_REGION):
            if not waiting:
                yield np.isin(np.arange(graph.nodes), list(seen)) & ~is_split
                break
            least, most, untried, met = waiting.pop()
            if most >= graph.graph.lower:
                break
            seen |= met
            for place, node in enumerate(untried):
                if least + whole[node] <= graph.graph.upper:
                    fresh = [other for other in neighbours[node] if other not in met]
                    sums = least + whole[node], most + people[node]
                    waiting.append((*sums, untried[:place] + fresh, met.union(fresh)))
