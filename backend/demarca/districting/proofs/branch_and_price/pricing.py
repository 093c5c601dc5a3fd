"""Choose the pricers: a pool of every district where that fits, else a search and then a MIP."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from demarca.clustering.engine.columns import Columns
from demarca.clustering.plugins import Priced, Pricer, ShouldStop
from demarca.clustering.pricers.pool import Pool
from demarca.clustering.prices import Prices
from demarca.districting.proofs.branch_and_price.district_model import DistrictModel
from demarca.districting.proofs.branch_and_price.formulation import Formulation
from demarca.districting.proofs.branch_and_price.local_search import LocalSearch
from demarca.districting.proofs.branch_and_price.measuring import COST, WORST
from demarca.districting.proofs.branch_and_price.pruned_search import PrunedSearch

# The pricers for districts under a ceiling, which only the bottleneck form sets.
Pricing = Callable[[float], list[Pricer]]

MOST_UNITS = 1000
_POOL_BYTES = 400e6
# A step of the enumeration looks at every unit; a core does about this many looks a second.
_LOOKS_PER_SECOND = 2.5e8
_STEPS_PER_MEASUREMENT = 8
_MEASURED_AT_ONCE = 2000


def pool_fits(formulation: Formulation, seconds: float) -> bool:
    """Whether listing every district should take a fair part of `seconds` and of memory."""
    nodes = formulation.master.nodes
    if not 0 < nodes <= MOST_UNITS:
        return not nodes
    size = formulation.parts.estimate()
    needed = (
        (size.steps + _STEPS_PER_MEASUREMENT * len(formulation.scorers) * size.sets)
        * nodes
        / _LOOKS_PER_SECOND
    )
    return size.sets <= _most_districts(formulation) and needed <= max(1.0, seconds / 2)


def pool_pricing(formulation: Formulation, should_stop: ShouldStop) -> Pricing | None:
    """None if stopped, or if the districts turn out to be too many."""
    words = math.ceil(formulation.master.nodes / 64)
    set_parts = [np.zeros((0, words), np.int64)]
    figure_parts = [formulation.variants(set_parts[0])[1]]
    room = _most_districts(formulation)
    for batch in formulation.parts.batches():
        for start in range(0, len(batch) + 1, _MEASURED_AT_ONCE):
            part = batch[start : start + _MEASURED_AT_ONCE]
            rows, figures = formulation.variants(part)
            set_parts.append(part[rows])
            figure_parts.append(figures)
            room -= len(rows)
            if room < 0 or should_stop():
                return None
    sets, figures = np.concatenate(set_parts), np.concatenate(figure_parts)

    def pricers(ceiling: float) -> list[Pricer]:
        under = figures[:, WORST] <= ceiling
        return [Pool(formulation.master.nodes, sets[under], figures[under, COST:])]

    return pricers


def open_pricing(formulation: Formulation) -> Pricing:
    import networkx as nx  # Slow to import, and a pool does without it.

    from demarca.clustering.pricers.mip_pricers import SeparatorPricer

    graph = nx.empty_graph(formulation.master.nodes)
    graph.add_edges_from(formulation.edges.tolist())
    pruned = PrunedSearch.of(formulation)

    def pricers(ceiling: float) -> list[Pricer]:
        scorers = formulation.scorers
        quick = [LocalSearch(formulation, ceiling, scorer) for scorer in scorers]
        exact = [SeparatorPricer(graph, DistrictModel(formulation, ceiling, s)) for s in scorers]
        return [pruned or _EachMagnitude(quick), _EachMagnitude(exact)]

    return pricers


class _EachMagnitude:
    """Pricers for one magnitude each. Only the least of their floors holds for every district."""

    def __init__(self, pricers: Sequence[Pricer]) -> None:
        self._pricers, self.name = pricers, pricers[0].name

    def price(self, prices: Prices, should_stop: ShouldStop) -> Priced:
        found = [pricer.price(prices, should_stop) for pricer in self._pricers]
        columns = Columns.join(*(each.columns for each in found))
        return Priced(columns, min(each.floor for each in found))


def _most_districts(formulation: Formulation) -> float:
    words = math.ceil(formulation.master.nodes / 64) + formulation.mix.shape[1]
    return _POOL_BYTES / (2 * 8 * words)
