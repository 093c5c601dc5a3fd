"""The trees in use, with their weights. A weighted mean of trees counts as one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demarca.arrays import Floats, Ints
from demarca.compiled import kernel, tight_kernel, vector_kernel

# Shares are kept in single precision, and a larger share only weakens the bound.
ROUNDED_UP = 1 + 1e-6
_MOST_ENTRIES, _MOST_TREES = 12_000_000, 200_000


class Pool(NamedTuple):
    """Tree `t` puts `shares` of its weight on `edges`, from `starts[t]` to `starts[t + 1]`."""

    used: Ints  # one number: how many trees there are
    starts: Ints
    edges: NDArray[np.uint32]
    shares: NDArray[np.float32]
    weights: Floats


class Tolls(NamedTuple):
    """`slopes` say how fast the logarithm of each edge's toll rises with its load."""

    tolls: Floats
    slopes: Floats


def empty_pool(units: int, edges: int) -> Pool:
    entries = max(_MOST_ENTRIES, 4 * (units + edges))
    return Pool(
        used=np.zeros(1, np.int64),
        starts=np.zeros(_MOST_TREES + 1, np.int64),
        edges=np.zeros(entries, np.uint32),
        shares=np.zeros(entries, np.float32),
        weights=np.zeros(_MOST_TREES),
    )


@vector_kernel
def reweigh(pool: Pool, tolls: Tolls, tree: int) -> None:
    """A Newton step towards the weight at which the tree pays tolls of 1."""
    entries = range(np.uint64(pool.starts[tree]), np.uint64(pool.starts[tree + 1]))
    paid, rise, steepest = 0.0, 0.0, 0.0
    for entry in entries:
        edge, share = pool.edges[entry], pool.shares[entry]
        paid += share * tolls.tolls[edge]
        rise += share * tolls.tolls[edge] * share * tolls.slopes[edge]
        steepest = max(steepest, share * tolls.slopes[edge])
    if not rise > 0:
        return
    step = min(max(-math.log(paid) * paid / rise, -1 / steepest), 1 / steepest)
    step = max(step, -pool.weights[tree])
    pool.weights[tree] += step
    if step:
        for entry in entries:
            # Near enough to the exponential: each round sets the tolls afresh.
            change = step * pool.shares[entry] * tolls.slopes[pool.edges[entry]]
            tolls.tolls[pool.edges[entry]] *= 1 + change * (1 + change / 2)


@tight_kernel
def sweep(pool: Pool, tolls: Tolls, order: Ints) -> None:
    for tree in order:
        reweigh(pool, tolls, tree)


@kernel
def loads(pool: Pool, trees: int, edges: int) -> Floats:
    """What the first so many trees put on each edge."""
    total = np.zeros(edges)
    for tree in range(trees):
        for entry in range(np.uint64(pool.starts[tree]), np.uint64(pool.starts[tree + 1])):
            total[pool.edges[entry]] += pool.weights[tree] * pool.shares[entry]
    return total


@tight_kernel
def drop_unused(pool: Pool) -> None:
    kept, end, start = 0, 0, 0
    for tree in range(pool.used[0]):
        first, start = start, pool.starts[tree + 1]
        if pool.weights[tree] > 0:
            for entry in range(first, start):
                pool.edges[end], pool.shares[end] = pool.edges[entry], pool.shares[entry]
                end += 1
            pool.weights[kept], pool.starts[kept + 1] = pool.weights[tree], end
            kept += 1
    pool.used[0] = kept


def merge_oldest(pool: Pool, edges: int) -> None:
    """Make room: the older half of the entries become one tree, the first."""
    count = int(pool.used[0])
    merged = max(2, int(np.searchsorted(pool.starts[: count + 1], pool.starts[count] // 2)))
    carried, weight = loads(pool, merged, edges), pool.weights[:merged].sum()
    used = np.flatnonzero(carried)
    # No edge is in the mean that was in none of its trees, so it fits in their place.
    pool.edges[: len(used)], pool.shares[: len(used)] = used, ROUNDED_UP * carried[used] / weight
    pool.starts[1:merged], pool.weights[:merged] = len(used), 0.0
    pool.weights[0] = weight
    drop_unused(pool)
