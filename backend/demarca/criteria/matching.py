"""Pair the districts of two plans so that as many people as possible stay in theirs."""

from collections.abc import Callable

import numpy as np

from demarca.arrays import UNASSIGNED, Floats, Ints, Labels

# The table of overlaps has a cell for each pair of districts.
_MOST_DISTRICTS_RENUMBERED = 2000


# From a table of overlaps, the rows and columns to pair.
Pairing = Callable[[Floats], tuple[Ints, Ints]]


def best_pairs(overlap: Floats) -> tuple[Ints, Ints]:
    from scipy.optimize import linear_sum_assignment  # Slow to import.

    rows, columns = linear_sum_assignment(overlap, maximize=True)
    return rows, columns


def largest_first(overlap: Floats) -> tuple[Ints, Ints]:
    """Nearly the best pairs, which is enough to keep colours still from frame to frame."""
    rows, columns = np.nonzero(overlap)
    order = np.argsort(-overlap[rows, columns], kind="stable")
    partners, taken = dict[int, int](), set()
    for row, column in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
        if row not in partners and column not in taken:
            partners[row] = column
            taken.add(column)
    return np.array([*partners], np.int64), np.array([*partners.values()], np.int64)


def match(
    labels: Labels,
    reference: Labels,
    population: Floats,
    districts: int,
    pairing: Pairing = best_pairs,
) -> Ints:
    """For each district of `labels`, its partner in `reference`, or UNASSIGNED if it has none.

    Partners share at least one unit, and no district has two.
    """
    both = (labels != UNASSIGNED) & (reference != UNASSIGNED)
    own, rows = _in_use(labels[both])
    other, columns = _in_use(reference[both])
    # Every unit weighs a trifle, so that districts without people still find their partner.
    trifle = 1e-12 * (np.abs(population).mean() or 1.0)
    cells, shape = rows * len(other) + columns, (len(own), len(other))
    weights = np.abs(population[both]) + trifle
    overlap = np.bincount(cells, weights, shape[0] * shape[1]).astype(float).reshape(shape)
    rows, columns = pairing(overlap)
    shared = overlap[rows, columns] > 0
    partners = np.full(districts, UNASSIGNED, np.int64)
    partners[own[rows[shared]]] = other[columns[shared]]
    return partners


def _in_use(labels: Labels) -> tuple[Ints, Ints]:
    """The labels that occur, and each entry's place among them. Faster than sorting."""
    occurs = np.bincount(labels) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[labels]


def renumbering(labels: Labels, reference: Labels, population: Floats, districts: int) -> Ints:
    """A distinct new label for each district: its partner's, else one that `reference` lacks."""
    numbers = match(labels, reference, population, districts)
    taken = set(reference.tolist())
    alone = np.flatnonzero(numbers == UNASSIGNED)
    free = [number for number in range(len(taken) + len(alone)) if number not in taken]
    numbers[alone] = free[: len(alone)]
    return numbers


def carried_along(values: Ints, before: Labels, after: Labels) -> Ints:
    """Each district's value, once the same districts have been numbered otherwise."""
    moved = values.copy()
    moved[after] = values[before]
    return moved


def relabel(labels: Labels, numbers: Ints) -> Labels:
    """The same plan with district `d` called `numbers[d]`."""
    return np.where(labels == UNASSIGNED, UNASSIGNED, numbers[labels])


def numbered_like(
    labels: Labels, reference: Labels, population: Floats, pairing: Pairing = best_pairs
) -> Labels:
    """A complete plan with its own numbers dealt anew, so that partners share theirs."""
    count = int(labels.max()) + 1
    if count > _MOST_DISTRICTS_RENUMBERED:
        return labels
    reference = np.where(reference < count, reference, UNASSIGNED)
    numbers = match(labels, reference, population, count, pairing)
    numbers[numbers == UNASSIGNED] = np.setdiff1d(np.arange(count), numbers)
    return numbers[labels]


def share_placed_differently(first: Labels, second: Labels, population: Floats) -> float:
    moved = numbered_like(first, second, population) != second
    return float(population[moved].sum() / population.sum())
