"""A problem's graph, with its edge costs and its rules on pairs, as arrays for the kernels."""

import numpy as np

from demarca.arrays import Flags, Ints
from demarca.districting.problem import Problem
from demarca.districting.proofs import terms
from demarca.districting.proofs.price_and_enumerate.costs import Network


def build_network(problem: Problem) -> Network:
    territory, units = problem.territory, len(problem.population)
    weights = problem.summed_weights
    first, second = territory.edges.astype(np.int64).reshape(-1, 2).T
    owners = np.concatenate([first, second])
    slots = np.argsort(owners, kind="stable")
    length = np.array(territory.border_km, np.float64)
    inner_length, outer_length, area = np.zeros(len(length)), np.zeros(units), np.zeros(units)
    if territory.geometry is not None:
        shared = np.bincount(owners, np.tile(length, 2), units)
        outer_length += territory.geometry.outlines - shared
        area += territory.geometry.areas
    if "boundary_adherence" in weights:
        codes = problem.data.regions.codes
        inner_length = length * ((codes[first] == codes[second]) & (codes[first] >= 0))
    return Network(
        starts=np.searchsorted(owners[slots], np.arange(units + 1)).astype(np.int64),
        neighbours=np.concatenate([second, first])[slots],
        edges=np.tile(np.arange(len(first), dtype=np.int64), 2)[slots],
        population=np.array(problem.population, np.float64),
        cut_cost=terms.edge_costs(problem) / 2,
        length=length,
        inner_length=inner_length,
        outer_length=outer_length,
        area=area,
        pairs=pair_rules(problem),
    )


def always_cut(problem: Problem) -> Flags:
    """The edges between two parent areas, or around a locked district."""
    edges, is_cut = problem.territory.edges.reshape(-1, 2), problem.data.crosses_parents.copy()
    for units in problem.placement.locked.values():
        is_cut |= np.isin(edges, units).sum(axis=1) == 1
    return is_cut


def pair_rules(problem: Problem) -> Ints:
    """Rows of two units, and 1 if they must share a district or 0 if they must not."""
    placement, edges = problem.placement, problem.territory.edges.reshape(-1, 2)
    pairs = [(units[0], unit, 1) for units in placement.together for unit in units[1:]]
    pairs += [(first, second, 0) for first, second in placement.apart]
    pairs += [(first, second, 0) for first, second in edges[always_cut(problem)]]
    return np.array(pairs, np.int64).reshape(-1, 3)
