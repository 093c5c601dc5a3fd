"""Measures of partisan fairness, from the first party's share of each district's two-party vote.

Every signed measure is positive when the plan works against the first party.
"""

from statistics import NormalDist

import numpy as np

from demarca.arrays import Floats

COMPETITIVE_MARGIN = 0.05
CURVE_VOTE_SHARES = np.arange(25, 76) / 100
_ROUNDING = 1e-12


def expected_seats(shares: Floats, vote_swing: float) -> float:
    return float(sum(map(NormalDist(0.5, vote_swing).cdf, shares.tolist())))


def seat_share_at(target: float, shares: Floats, overall: float, vote_swing: float) -> float:
    """The expected share of seats if every district swung alike until the vote was `target`."""
    return expected_seats(shares + target - overall, vote_swing) / len(shares)


def efficiency_gap(overall: float, seat_share: float) -> float:
    return 2 * (overall - 0.5) - (seat_share - 0.5)


def wasted_vote_gap(first: Floats, second: Floats) -> float:
    """The efficiency gap in its original form. A tied district wastes as much on either side."""
    turnout = first + second
    wasted_difference = first - second - np.sign(first - second) * turnout / 2
    return float(wasted_difference.sum() / turnout.sum())


def declination(shares: Floats) -> float | None:
    """From -1 to 1. It is undefined unless each party wins a district."""
    won, lost = shares[shares > 0.5], shares[shares <= 0.5]
    if not len(won) or not len(lost):
        return None
    won_angle = np.arctan((2 * won.mean() - 1) * len(shares) / len(won))
    lost_angle = np.arctan((1 - 2 * lost.mean()) * len(shares) / len(lost))
    return float(2 * (won_angle - lost_angle) / np.pi)


def competitive_seats(shares: Floats) -> int:
    return int((np.abs(shares - 0.5) <= COMPETITIVE_MARGIN + _ROUNDING).sum())
