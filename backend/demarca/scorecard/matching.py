"""Pair the districts of two plans so that as many people as possible stay in theirs."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from demarca.arrays import UNASSIGNED, Floats, Ints, Labels


def match(labels: Labels, reference: Labels, population: Floats, districts: int) -> Ints:
    """For each district of `labels`, its partner in `reference`, or UNASSIGNED if it has none.

    Partners share at least one unit, and no district has two.
    """
    both = (labels != UNASSIGNED) & (reference != UNASSIGNED)
    own, rows = np.unique(labels[both], return_inverse=True)
    other, columns = np.unique(reference[both], return_inverse=True)
    # Every unit weighs a trifle, so that districts without people still find their partner.
    trifle = 1e-12 * (population.mean() or 1.0)
    overlap = np.zeros((len(own), len(other)))
    np.add.at(overlap, (rows, columns), population[both] + trifle)
    rows, columns = linear_sum_assignment(overlap, maximize=True)
    shared = overlap[rows, columns] > 0
    partners = np.full(districts, UNASSIGNED, np.int64)
    partners[own[rows[shared]]] = other[columns[shared]]
    return partners


def renumbering(labels: Labels, reference: Labels, population: Floats, districts: int) -> Ints:
    """A distinct new label for each district: its partner's, else one that `reference` lacks."""
    numbers = match(labels, reference, population, districts)
    taken = set(reference.tolist())
    alone = np.flatnonzero(numbers == UNASSIGNED)
    free = [number for number in range(len(taken) + len(alone)) if number not in taken]
    numbers[alone] = free[: len(alone)]
    return numbers


def relabel(labels: Labels, numbers: Ints) -> Labels:
    """The same plan with district `d` called `numbers[d]`."""
    return np.where(labels == UNASSIGNED, UNASSIGNED, numbers[labels])
