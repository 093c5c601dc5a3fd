"""Choose prices for the columns at hand, by L-BFGS on the master's dual softened by entropy.

Simplex takes minutes on so degenerate a master, and its corner prices suit unseen columns badly.
Nothing here bears on whether a bound is valid.
"""

import math
from collections.abc import Callable

import numpy as np

from demarca.arrays import Floats, Ints
from demarca.compiled import tight_kernel
from demarca.districting.proofs.lbfgs import descend
from demarca.districting.proofs.local_pricing.columns import Columns, reduced_cost
from demarca.districting.proofs.local_pricing.prices import CutGraph, Prices

# A column this many softnesses above zero has no weight.
_NEGLIGIBLE = 14.0


def improve(
    graph: CutGraph,
    columns: Columns,
    chosen: Ints,
    centre: Prices,
    softness: float,
    reach: float,
    steps: int,
    stopped: Callable[[], bool],
) -> Prices:
    """The prices that maximise the softened bound, less (their move) ** 2 / (2 `reach`)."""
    # The surcharge is in every column's cost, so it has to move far more slowly than one price.
    slow = 1 / math.sqrt(1 + graph.surplus * (graph.upper - graph.lower) * 30)
    stretch = math.sqrt(softness)

    def moved(move: Floats) -> Prices:
        return Prices(
            centre.units + stretch * move[:-1], abs(centre.surcharge + stretch * slow * move[-1])
        )

    def loss(move: Floats) -> tuple[float, Floats]:
        prices, cover = moved(move), np.zeros(len(move))
        weight = _add_cover(columns, chosen, prices, softness, cover)
        sign = math.copysign(slow, centre.surcharge + stretch * slow * move[-1])
        slope = np.r_[cover[:-1] - 1, sign * (graph.surplus - cover[-1])]
        pull = softness / reach
        value = softness * weight - prices.bound(graph) + pull * (move @ move) / 2
        return float(value), stretch * slope + pull * move

    return moved(descend(loss, len(centre.units) + 1, steps, stopped))


@tight_kernel
def _add_cover(
    columns: Columns, chosen: Ints, prices: Prices, softness: float, cover: Floats
) -> float:
    """Add up how often each unit is covered, and last the excess. Returns the softened penalty."""
    total = 0.0
    for column in chosen:
        depth = -reduced_cost(columns, prices, column) / softness
        if depth > -_NEGLIGIBLE:
            # Beyond zero a parabola takes over from the exponential, which would overflow.
            weight = math.exp(depth) if depth < 0 else 1 + depth
            total += weight if depth < 0 else 1 + depth + depth * depth / 2
            for place in range(columns.starts[column], columns.starts[column + 1]):
                cover[columns.units[np.uint64(place)]] += weight
            cover[-1] += weight * columns.excess[column]
    return total
