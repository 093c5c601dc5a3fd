"""A clustering as an SVG picture. A node in several clusters is drawn as a pie."""

import colorsys
import math
from collections.abc import Hashable, Sequence
from html import escape

import networkx as nx
import numpy as np

from demarca.arrays import Floats

_SIZE, _MARGIN = 900, 30
# Beyond this many nodes a layout by distances takes too long, and they go round a spiral.
_MOST_LAID_OUT = 300
_MOST_LABELLED = 120
_LENGTH_BETWEEN_CLUSTERS = 3.0


def draw_clustering(graph: nx.Graph, clusters: Sequence[Sequence[Hashable]]) -> str:
    """Nodes sit at their attributes `x` and `y` if all have them."""
    homes: dict[Hashable, list[int]] = {node: [] for node in graph}
    for number, cluster in enumerate(clusters):
        for node in cluster:
            homes[node].append(number)
    shared = {(a, b): [c for c in homes[a] if c in homes[b]] for a, b in graph.edges()}
    places = dict(zip(graph, _fitted(_layout(graph, homes, shared)).tolist(), strict=True))
    radius = min(14.0, max(2.0, 130 / math.sqrt(len(graph))))
    faint = min(0.9, 0.08 + 150 / max(len(shared), 1))
    parts = []
    for (first, second), common in sorted(shared.items(), key=lambda item: len(item[1])):
        ends = "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*places[first], *places[second])
        if common:
            style = f'stroke="{_colour(common[0])}" stroke-width="{radius / 3:.1f}"'
        else:
            style = f'stroke="#aab" opacity="{faint:.2f}"'
        parts.append(f'<path d="{ends}" {style}/>')
    for node, (x, y) in places.items():
        label = escape("".join(c if c.isprintable() else " " for c in str(node)))
        numbers = ", ".join(str(home + 1) for home in homes[node]) or "none"
        parts.append(f'<g transform="translate({x:.1f} {y:.1f})">')
        parts.append(f"<title>{label}: cluster {numbers}</title>{_pie(homes[node], radius)}")
        if len(graph) <= _MOST_LABELLED:
            parts.append(f'<text y="3.5">{label}</text>')
        parts.append("</g>")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_SIZE} {_SIZE}" '
        'font-family="sans-serif" font-size="10" text-anchor="middle">\n'
        f'<rect width="{_SIZE}" height="{_SIZE}" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _layout(
    graph: nx.Graph,
    homes: dict[Hashable, list[int]],
    shared: dict[tuple[Hashable, Hashable], list[int]],
) -> Floats:
    given = [(data.get("x"), data.get("y")) for _, data in graph.nodes(data=True)]
    if all(isinstance(v, int | float) and abs(v) < 1e300 for point in given for v in point):
        return np.array(given, float) * (1, -1)
    if len(graph) > _MOST_LAID_OUT:
        rank = np.argsort(np.argsort([min(h, default=len(graph)) for h in homes.values()]))
        turn = np.sqrt(4 * math.pi * (rank + 3.0))
        return np.column_stack([turn * np.cos(turn), turn * np.sin(turn)])
    measured = nx.empty_graph(graph)
    for edge, common in shared.items():
        measured.add_edge(*edge, weight=1.0 if common else _LENGTH_BETWEEN_CLUSTERS)
    lengths = dict(nx.all_pairs_dijkstra_path_length(measured))
    # Separate pieces are set a middling distance apart, so that none shrinks the rest.
    apart = _LENGTH_BETWEEN_CLUSTERS + 0.7 * max(max(row.values()) for row in lengths.values())
    distances = {node: dict.fromkeys(graph, apart) | row for node, row in lengths.items()}
    return np.array(list(nx.kamada_kawai_layout(measured, distances).values()))


def _fitted(points: Floats) -> Floats:
    middle, width = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max()
    return (points - middle) * ((_SIZE - 2 * _MARGIN) / (width or 1)) + _SIZE / 2


def _pie(homes: list[int], radius: float) -> str:
    fill = _colour(homes[0]) if homes else "white"
    parts = [f'<circle r="{radius:.1f}" fill="{fill}" stroke="#556"/>']
    for share, home in enumerate(homes[1:], 1):
        start, end = (
            f"{radius * math.sin(angle):.1f} {-radius * math.cos(angle):.1f}"
            for angle in (math.tau * edge / len(homes) for edge in (share, share + 1))
        )
        arc = f"M0 0L{start}A{radius:.1f} {radius:.1f} 0 0 1 {end}Z"
        parts.append(f'<path d="{arc}" fill="{_colour(home)}"/>')
    return "".join(parts)


def _colour(number: int) -> str:
    # Steps of the golden ratio keep consecutive hues far apart.
    channels = colorsys.hls_to_rgb(number * 0.618034 % 1, 0.62 + 0.07 * (number % 3), 0.65)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
