"""Links that join islands and separate clusters to the rest of the layer."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import shapely

from demarca.arrays import Flags, Ints
from demarca.territory.adjacency.pairs import components, keys_of, pairs_of
from demarca.territory.projection import Shapes

Nearest = Callable[[Ints, Flags], tuple[int, int] | None]


def find_bridges(
    count: int, edges: Ints, shapes: Shapes | None, regions: pd.Series | None, barred: Ints
) -> Ints:
    """Join each piece, smallest first, to the nearest unit, in its own region if there is one.

    Without shapes, the nearest unit is the nearest row. No bridge joins a `barred` pair.
    """
    piece = components(count, edges)
    sizes = np.bincount(piece)
    members = np.split(np.argsort(piece, kind="stable"), np.cumsum(sizes)[:-1])
    region = np.full(count, -1) if regions is None else pd.factorize(regions)[0]
    nearest = _by_row(barred) if shapes is None else _by_distance(shapes, barred)
    bridges = []
    for number in np.argsort(sizes, kind="stable")[:-1]:
        # A piece that has been joined by a smaller one goes on together with it.
        units, outside = members[number], piece != number
        shared = [r for r in np.unique(region[units]) if r >= 0 and (outside & (region == r)).any()]
        bridge = None
        if len(shared) == 1:
            same = region == shared[0]
            bridge = nearest(units[same[units]], outside & same)
        bridge = bridge or nearest(units, outside)
        if bridge:
            bridges.append(bridge)
            other = piece[bridge[1]]
            piece[units] = other
            members[other] = np.concatenate([members[other], units])
    return pairs_of(np.unique(keys_of(np.array(bridges, np.int64).reshape(-1, 2))))


def _by_row(barred: Ints) -> Nearest:
    def nearest(units: Ints, allowed: Flags) -> tuple[int, int] | None:
        others = np.flatnonzero(allowed)
        after = np.searchsorted(others, units)
        places = np.concatenate([after - 1, after]).clip(0, len(others) - 1)
        pairs = np.column_stack([np.tile(units, 2), others[places]])
        pairs = pairs[~np.isin(keys_of(pairs), keys_of(barred))]
        if not len(pairs):
            return None
        first, second = pairs[np.abs(pairs[:, 0] - pairs[:, 1]).argmin()]
        return int(first), int(second)

    return nearest


def _by_distance(shapes: Shapes, barred: Ints) -> Nearest:
    tree, bounds = shapely.STRtree(shapes), shapely.bounds(shapes)
    span = float(np.hypot(*(bounds[:, 2:].max(axis=0) - bounds[:, :2].min(axis=0))))

    def nearest(units: Ints, allowed: Flags) -> tuple[int, int] | None:
        radius = span / 4096
        while radius <= 2 * span:
            boxes = shapely.box(*(bounds[units] + radius * np.array([-1, -1, 1, 1])).T)
            index, others = tree.query(boxes)
            pairs = np.column_stack([units[index], others])[allowed[others]]
            pairs = pairs[~np.isin(keys_of(pairs), keys_of(barred))]
            if found := _closest(shapes, bounds, pairs, radius):
                return found
            radius *= 2
        return None

    return nearest


def _closest(
    shapes: Shapes, bounds: np.ndarray, pairs: Ints, radius: float
) -> tuple[int, int] | None:
    """Measure pairs in the order of their boxes' distance, until no box is nearer than the best."""
    first, second = bounds[pairs[:, 0]], bounds[pairs[:, 1]]
    apart = np.maximum(first[:, :2] - second[:, 2:], second[:, :2] - first[:, 2:]).clip(min=0)
    least = np.hypot(*apart.T)
    best = None
    for index in np.argsort(least, kind="stable"):
        if least[index] >= radius:
            break
        unit, other = pairs[index]
        shapely.prepare(shapes[unit])
        distance = shapely.shortest_line(shapes[unit], shapes[other]).length
        if distance < radius:
            best, radius = (int(unit), int(other)), distance
    return best
