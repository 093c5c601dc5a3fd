"""Each term worked out the long way, from shapes and graphs, with none of the product's tallies."""

import math
from statistics import NormalDist

import networkx as nx
import numpy as np
import shapely


def plain_terms(territory, spec, labels):
    table, shapes = territory.table, territory.geometry.shapes
    centres, count = territory.geometry.centres, spec.districts
    graph = nx.Graph()
    for (a, b), km in zip(territory.edges.tolist(), territory.border_km, strict=True):
        graph.add_edge(a, b, border=km, apart=math.dist(centres[a], centres[b]))
    hops = dict(nx.all_pairs_shortest_path_length(graph))
    districts = [np.flatnonzero(labels == district).tolist() for district in range(count)]
    cut = [(a, b, km) for a, b, km in graph.edges(data="border") if labels[a] != labels[b]]
    ideal = table.people.sum() / count
    sums = table.select_dtypes("number").groupby(labels).sum()
    deviations = (sums.people / ideal - 1).abs()
    wholes = [shapely.union_all(shapes[units]) for units in districts]
    roundness = np.array([4 * math.pi * whole.area / whole.length**2 for whole in wholes])
    shares = (sums.blue / (sums.blue + sums.red)).fillna(0.5)
    seats = sum(map(NormalDist(0.5, 0.0304).cdf, shares))
    overall = table.blue.sum() / (table.blue.sum() + table.red.sum())
    pieces = [len(set(labels[units])) for units in table.groupby("county").indices.values()]

    def least(cost):
        return sum(min(sum(cost(c, u, units) for u in units) for c in units) for units in districts)

    def off_boundary(district):
        counties = set(table.county[districts[district]])
        too_large = table.people[table.county.isin(counties)].sum() > ideal * (1 + spec.tolerance)
        if len(counties) == 1 and too_large:
            return 0
        own = [(a, b, km) for a, b, km in cut if district in (labels[a], labels[b])]
        inside = sum(km for a, b, km in own if table.county[a] == table.county[b])
        return inside / wholes[district].length

    def shift(district):
        olds = [table.old == old for old in set(table.old[table.people > 0])]
        moved = [
            table.people[o != (labels == district)].sum() / table.people[o].sum() for o in olds
        ]
        return min(1, *moved)

    return {
        "cut_edges": len(cut),
        "perimeter": sum(km for _, _, km in cut),
        "inverse_polsby_popper": (1 / roundness).mean(),
        "polsby_popper": 1 - roundness.mean(),
        "hops": least(lambda c, u, _: hops[c][u]),
        "inertia": least(lambda c, u, _: table.people[u] * math.dist(*centres[[c, u]]) ** 2 / 1e6),
        "flow_distance": least(
            lambda c, u, units: nx.shortest_path_length(graph.subgraph(units), c, u, "apart")
        ),
        "deviation": deviations.sum(),
        "balance": (1 - np.interp(deviations, [0.1, 0.15, 0.25], [1, 0.25, 0])).sum(),
        "soft_tolerance": (deviations > 0.15).sum(),
        "boundary_adherence": sum(map(off_boundary, range(count))),
        "region_splits": sum(pieces) - len(pieces),
        "split_regions": sum(piece > 1 for piece in pieces),
        "community_splits": len(set(labels[:3])) - 1,
        "continuity": sum(map(shift, range(count))),
        "seats": -seats,
        "proportionality": abs(seats - count * overall),
        "efficiency_gap": abs(seats / count - 0.5 - 2 * (overall - 0.5)),
        "competitiveness": -(1 - 10 * (shares - 0.5).abs()).clip(lower=0).sum(),
        "opportunity": -((sums.adults > 0) & (sums.minority >= 0.45 * sums.adults)).sum(),
    }
