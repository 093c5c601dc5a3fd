"""Compare two plans by the people whom their districts share."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from demarca.arrays import Floats, Labels

# The table of overlaps has a cell for each pair of districts.
_MOST_DISTRICTS = 2000


def numbered_like(labels: Labels, model: Labels, people: Floats) -> Labels:
    """The same districts, each with the number of the one in `model` that it most resembles."""
    count = int(labels.max()) + 1
    if count > _MOST_DISTRICTS:
        return labels
    shared = (model >= 0) & (model < count)
    cells = labels[shared] * count + model[shared]
    overlaps = np.bincount(cells, people[shared] + 1e-6, count**2).reshape(count, count)
    return linear_sum_assignment(overlaps, maximize=True)[1][labels]


def share_placed_differently(first: Labels, second: Labels, people: Floats) -> float:
    return float(people[numbered_like(first, second, people) != second].sum() / people.sum())
