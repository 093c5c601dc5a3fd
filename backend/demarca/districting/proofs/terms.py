"""The objective as a sum of terms that can be bounded one at a time."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from demarca.arrays import Floats, Ints
from demarca.criteria.term_names import TermName
from demarca.criteria.terms.centres import INERTIA_UNIT
from demarca.districting.problem import Problem

CENTRE_TERMS: tuple[TermName, ...] = ("inertia", "flow_distance", "hops")
EDGE_TERMS: tuple[TermName, ...] = ("cut_edges", "perimeter")


def edge_costs(problem: Problem) -> Floats:
    """What cutting each of the territory's edges adds to the objective."""
    weights, territory = problem.summed_weights, problem.territory
    counted = weights.get("cut_edges", 0.0) * ~territory.is_bridge
    return counted + weights.get("perimeter", 0.0) * territory.border_km


def centre_costs(problem: Problem, name: TermName, centres: Ints) -> Floats:
    """At least what each unit adds to the objective through `name`, one row per centre.

    `flow_distance` is measured through the whole graph, which no route inside a district beats.
    """
    territory, weight, units = (
        problem.territory,
        problem.summed_weights[name],
        len(problem.population),
    )
    first, second = territory.edges.reshape(-1, 2).T
    lengths = np.ones(len(first))
    if name != "hops" and (positions := problem.data.positions) is not None:
        if name == "inertia":
            exponent = problem.goals.constants.dispersion_exponent
            spread = distances(positions[centres], positions) ** exponent
            return weight / INERTIA_UNIT * spread * problem.population
        lengths = np.linalg.norm(positions[first] - positions[second], axis=1)
    graph = csr_array((lengths, (first, second)), (units, units))
    return weight * dijkstra(graph, directed=False, indices=centres)


def distances(first: Floats, second: Floats) -> Floats:
    """From each of the `first` points to each of the `second`."""
    east, north = (np.subtract.outer(first[:, axis], second[:, axis]) for axis in range(2))
    return np.sqrt(east * east + north * north)


def leading_centre_term(problem: Problem) -> TermName | None:
    """Of the centre terms in use, the one that weighs most, judged from a few centres."""
    units = len(problem.population)
    sample = np.arange(0, units, -(-units // 8))

    def size(name: TermName) -> float:
        nearest = centre_costs(problem, name, sample).min(axis=0)
        return float(nearest[np.isfinite(nearest)].sum())

    return max((name for name in CENTRE_TERMS if name in problem.weights), key=size, default=None)
