"""The part of a user's model that speaks of node variables alone, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from demarca.arrays import Flags, Floats, Ints

_FEASIBILITY = 1e-9


@dataclass(frozen=True, eq=False)
class NodeRows:
    """`lower <= matrix @ x <= upper`, and the objective's part `constant + costs @ x`."""

    matrix: sparse.csc_array
    lower: Floats
    upper: Floats
    costs: Floats
    constant: float
    are_whole_model: bool

    @classmethod
    def of(cls, scip: Any, member: Sequence[Any]) -> "NodeRows":
        node_of = {x.getIndex(): node for node, x in enumerate(member)}
        entries = [(node, node, 1.0) for node in range(len(member))]
        limits = [(x.getLbOriginal(), x.getUbOriginal()) for x in member]
        for constraint in scip.getConss():
            if constraint.getConshdlrName() != "linear":
                continue
            nodes = [node_of.get(x.getIndex(), -1) for x in scip.getConsVars(constraint)]
            if -1 not in nodes:
                pairs = zip(nodes, scip.getConsVals(constraint), strict=True)
                entries += [(len(limits), node, factor) for node, factor in pairs]
                limits.append((scip.getLhs(constraint), scip.getRhs(constraint)))
        rows, columns, factors = zip(*entries, strict=True)
        lower, upper = np.array(limits).T
        return cls(
            sparse.csc_array((factors, (rows, columns)), (len(limits), len(member))),
            lower - _FEASIBILITY * np.maximum(1, np.abs(lower)),
            upper + _FEASIBILITY * np.maximum(1, np.abs(upper)),
            np.array([x.getObj() for x in member]),
            scip.getObjoffset(),
            scip.getNVars() == len(member) == len(limits) - scip.getNConss(),
        )

    def accept(self, members: Flags) -> bool:
        sums = self.matrix @ members
        return bool(((self.lower <= sums) & (sums <= self.upper)).all())

    def may_add(self, members: Flags) -> Flags:
        """The nodes that would push no row over a limit from which nothing can bring it back."""
        rows, nodes, factors, limits = self._one_way_entries
        lost = np.sign(factors) * ((self.matrix @ members)[rows] + factors - limits) > 0
        return np.bincount(nodes, lost, len(members)) == 0

    @cached_property
    def _one_way_entries(self) -> tuple[Ints, Ints, Floats, Floats]:
        """The entries of rows whose factors share a sign, with the limit that they move towards."""
        entries = self.matrix.tocoo()
        rows, factors, size = entries.row, entries.data, len(self.lower)
        rises, falls = (np.bincount(rows, side, size) > 0 for side in (factors > 0, factors < 0))
        kept, limits = (rises != falls)[rows], np.where(rises, self.upper, self.lower)[rows]
        return rows[kept], entries.col[kept], factors[kept], limits[kept]
