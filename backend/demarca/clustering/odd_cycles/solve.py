"""Pack as many disjoint chordless odd cycles as possible into a graph."""

import math
import threading

import networkx as nx
import numpy as np

from demarca.clustering.odd_cycles.piece import Piece
from demarca.clustering.odd_cycles.pricers import ChordlessCycles, ShortestCycles
from demarca.clustering.odd_cycles.repacking import Repacking
from demarca.clustering.odd_cycles.shortest import compress
from demarca.clustering.prices import Prices
from demarca.clustering.result import ClusteringResult, Recorder


def pack_odd_cycles(
    graph: nx.Graph, *, time_limit: float = math.inf, stop: threading.Event | None = None
) -> ClusteringResult:
    """The objective is the number of cycles. Each lists its nodes in order round the cycle."""
    _warm_up()
    recorder = Recorder(-1.0, time_limit, stop)
    simple = nx.Graph([(first, second) for first, second in graph.edges() if first != second])

    def report() -> None:
        recorder.note(-sum(len(p.cycles) for p in pieces), -sum(p.most for p in pieces))

    pieces = [Piece(part, recorder, report) for part in _odd_pieces(simple)]
    report()
    for piece in pieces:
        piece.anneal()
    for piece in pieces:
        piece.solve()
    cycles = [[piece.labels[node] for node in cycle] for piece in pieces for cycle in piece.cycles]
    in_order = [[tail for tail, _ in nx.find_cycle(simple.subgraph(c), c[0])] for c in cycles]
    return recorder.result(in_order, recorder.bound >= recorder.objective)


def _odd_pieces(graph: nx.Graph) -> list[nx.Graph]:
    """The connected pieces, smallest first, that remain without the blocks with no odd cycle."""
    odd = nx.Graph()
    for edges in nx.biconnected_component_edges(graph):
        if not nx.is_bipartite(nx.Graph(edges)):
            odd.add_edges_from(edges)
    # Sets of labels come in an order that changes from run to run.
    place = {node: index for index, node in enumerate(odd)}
    parts = (sorted(part, key=place.__getitem__) for part in nx.connected_components(odd))
    return [nx.Graph(list(odd.edges(part))) for part in sorted(parts, key=len)]


def _warm_up() -> None:
    """Compile the kernels before the clock starts."""
    graph, prices = compress(nx.cycle_graph(3)), Prices(np.zeros(3), 0.0, np.zeros(0))
    Repacking(graph).improve(np.ones(3), 1, 0)
    for pricer in (ShortestCycles(graph), ChordlessCycles(graph)):
        pricer.price(prices, lambda: False)
