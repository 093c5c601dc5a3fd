"""A pool of distinct sets of units, which kernels can add to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demarca.arrays import Floats, Ints
from demarca.compiled import inlined, tight_kernel
from demarca.districting.proofs.local_pricing.prices import CutGraph, Prices


class Columns(NamedTuple):
    """Set `j` holds `units[starts[j] : starts[j + 1]]`. Its key is the XOR of its `unit_keys`."""

    used: Ints  # one number: how many sets there are
    starts: Ints
    units: NDArray[np.uint32]
    costs: Floats
    excess: Floats  # people above the least
    unit_keys: Ints
    table: Ints  # the keys in use, by open addressing; 0 for none


def no_columns(units: int, most: int, size: float) -> Columns:
    """Room for `most` sets of about `size` units."""
    return Columns(
        used=np.zeros(1, np.int64),
        starts=np.zeros(most + 1, np.int64),
        units=np.zeros(units + int(1.5 * most * size), np.uint32),
        costs=np.zeros(most),
        excess=np.zeros(most),
        unit_keys=np.random.default_rng(0).integers(1, 2**62, units),
        table=np.zeros(2 << most.bit_length(), np.int64),
    )


@inlined
def _slot(columns: Columns, key: int) -> int:
    slot = key & (len(columns.table) - 1)
    while columns.table[slot] != 0 and columns.table[slot] != key:
        slot = (slot + 1) & (len(columns.table) - 1)
    return slot


@inlined
def is_known(columns: Columns, key: int) -> bool:
    return bool(columns.table[_slot(columns, key)] == key)


@tight_kernel
def add_column(columns: Columns, members: Ints, cost: float, excess: float) -> None:
    """Nothing happens if the set is known or the pool is full."""
    key, count = 0, columns.used[0]
    for unit in members:
        key ^= columns.unit_keys[unit]
    start = columns.starts[count]
    is_full = count == len(columns.costs) or start + len(members) > len(columns.units)
    if is_full or is_known(columns, key):
        return
    for place in range(len(members)):
        columns.units[start + place] = members[place]
    columns.starts[count + 1] = start + len(members)
    columns.costs[count], columns.excess[count] = cost, excess
    columns.table[_slot(columns, key)] = key
    columns.used[0] += 1


@tight_kernel
def copy_columns(source: Columns, chosen: Ints, target: Columns, scratch: Ints) -> None:
    for column in chosen:
        size = source.starts[column + 1] - source.starts[column]
        for place in range(size):
            scratch[place] = source.units[source.starts[column] + place]
        add_column(target, scratch[:size], source.costs[column], source.excess[column])


def clear(columns: Columns) -> None:
    columns.used[0] = 0
    columns.table.fill(0)


@inlined
def reduced_cost(columns: Columns, prices: Prices, column: int) -> float:
    value = columns.costs[column] + prices.surcharge * columns.excess[column]
    for place in range(columns.starts[column], columns.starts[column + 1]):
        value -= prices.units[columns.units[np.uint64(place)]]
    return value


def reduced_costs(columns: Columns, prices: Prices) -> Floats:
    values = np.empty(columns.used[0])
    _fill_reduced_costs(columns, prices, values)
    return values


@tight_kernel
def _fill_reduced_costs(columns: Columns, prices: Prices, values: Floats) -> None:
    for column in range(len(values)):
        values[column] = reduced_cost(columns, prices, column)


def add_plan(columns: Columns, graph: CutGraph, labels: Ints) -> Floats:
    """Add the districts that are not too large. Returns the costs of all."""
    owners = np.repeat(labels, np.diff(graph.starts))
    cut = graph.arc_costs * (owners != labels[graph.neighbours])
    costs, people = np.bincount(owners, cut, labels.max() + 1), np.bincount(labels, graph.people)
    order = np.argsort(labels, kind="stable")
    for label, members in enumerate(np.split(order, np.cumsum(np.bincount(labels))[:-1])):
        if people[label] <= graph.upper:
            add_column(columns, members, costs[label], max(0.0, people[label] - graph.lower))
    return costs.astype(np.float64)
