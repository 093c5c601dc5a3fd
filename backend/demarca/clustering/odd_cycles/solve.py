"""Pack as many disjoint chordless odd cycles as possible into a graph."""

import math
import threading
import time
from collections.abc import Hashable

import networkx as nx
import numpy as np

from demarca.arrays import Floats
from demarca.clustering.branch_and_price import branch_and_price
from demarca.clustering.columns import Columns
from demarca.clustering.master import Master
from demarca.clustering.odd_cycles.pricers import (
    ChordlessCycles,
    ShortestCycles,
    ThreeCycles,
    cycle_columns,
)
from demarca.clustering.odd_cycles.repacking import Repacking
from demarca.clustering.odd_cycles.shortest import compress
from demarca.clustering.plugins import Monitor, Priced, Pricer, PricerCall, ShouldStop
from demarca.clustering.prices import Prices, Restrictions
from demarca.clustering.result import ClusteringResult, Recorder
from demarca.clustering.settings import Settings

# The master stores a flag per column and node. Larger pieces get the local search alone.
_MOST_NODES = 5000
_MOVES_AT_ONCE = 500
_FIRST_MOVES_PER_NODE = 20
_SETTINGS = Settings(
    list_limit=20_000, backend="scip", combine_columns=False, branching_aim=0.9, depth_first=True
)


def pack_odd_cycles(
    graph: nx.Graph, *, time_limit: float = math.inf, stop: threading.Event | None = None
) -> ClusteringResult:
    """The objective is the number of cycles. Each lists its nodes in order round the cycle."""
    _warm_up()
    recorder = Recorder(-1.0, time_limit, stop)
    simple = nx.Graph(graph.edges())
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    pieces: list[_Piece] = []
    pieces += [_Piece(part, pieces, recorder) for part in _odd_pieces(simple)]
    _report(pieces, recorder)
    for piece in pieces:
        piece.start()
    for piece in pieces:
        piece.solve()
    cycles = [[piece.labels[node] for node in cycle] for piece in pieces for cycle in piece.cycles]
    in_order = [[tail for tail, _ in nx.find_cycle(simple.subgraph(cycle))] for cycle in cycles]
    return recorder.result(in_order, recorder.bound >= recorder.objective)


class _Piece(Monitor):
    """One connected piece of the graph: its best packing, its bound, and the means to both."""

    name = "local search"

    def __init__(self, graph: nx.Graph, pieces: list["_Piece"], recorder: Recorder) -> None:
        self.labels: list[Hashable] = list(graph)
        self.graph = compress(nx.convert_node_labels_to_integers(graph))
        self.cycles: list[list[int]] = []
        self.most = len(graph) // 3
        self.deadline = recorder.deadline
        self._pieces, self._recorder = pieces, recorder
        self._repacking = Repacking(self.graph)
        self._shared_count = 0
        self._costs, self._searched = np.full(len(graph), 1 / 3), time.monotonic()

    def start(self) -> None:
        """Search before there are duals: a node with many neighbours is worth sparing."""
        degrees = np.diff(self.graph.starts)
        costs = (1 + degrees / degrees.mean()) / 6
        for _ in range(0, _FIRST_MOVES_PER_NODE * len(costs), _MOVES_AT_ONCE):
            self._search(costs)

    def price(self, prices: Prices, should_stop: ShouldStop) -> Priced:
        """As a pricer it adds no column: it searches by the root's duals for half of the time."""
        if prices.restrictions == Restrictions() and prices.cost_weight == 1:
            costs = np.maximum(-prices.nodes, 0)
            self._costs = costs + max(0.0, -prices.cluster) / 3
        until = 2 * time.monotonic() - self._searched
        while time.monotonic() < until and self._search(self._costs):
            pass
        self._searched = time.monotonic()
        return Priced(cycle_columns(len(self.labels), []))

    def solve(self) -> None:
        nodes = len(self.labels)
        if nodes > _MOST_NODES or self.should_stop():
            return
        self._searched = time.monotonic()
        triangles = ThreeCycles(self.graph)
        pricers: list[Pricer] = [
            self,
            triangles,
            ShortestCycles(self.graph),
            ChordlessCycles(self.graph),
        ]
        master = Master(nodes, "packing", most=nodes // 3, step=1.0)
        branch_and_price(
            master,
            pricers,
            initialisers=[triangles.initialise],
            monitor=self,
            settings=_SETTINGS,
            bound=-self.most,
        )

    def should_stop(self) -> bool:
        return len(self.cycles) == self.most or self._recorder.should_stop()

    def shared(self) -> Columns | None:
        if len(self.cycles) == self._shared_count:
            return None
        self._shared_count = len(self.cycles)
        return cycle_columns(len(self.labels), self.cycles)

    def on_clustering(self, chosen: Columns, objective: float) -> None:
        self._offer(chosen.clusters())

    def on_bound(self, bound: float) -> None:
        self.most = min(self.most, round(-bound))
        _report(self._pieces, self._recorder)

    def on_pricer(self, call: PricerCall) -> None:
        self._recorder.on_pricer(call)

    def _search(self, costs: Floats) -> bool:
        if self.should_stop():
            return False
        self._offer(self._repacking.improve(costs, _MOVES_AT_ONCE))
        return True

    def _offer(self, cycles: list[list[int]]) -> None:
        if len(cycles) > len(self.cycles):
            self.cycles = cycles
            _report(self._pieces, self._recorder)


def _report(pieces: list[_Piece], recorder: Recorder) -> None:
    recorder.note(-sum(len(p.cycles) for p in pieces), -sum(p.most for p in pieces))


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
    Repacking(graph).improve(np.ones(3), 1)
    for pricer in (ShortestCycles(graph), ChordlessCycles(graph)):
        pricer.price(prices, lambda: False)
