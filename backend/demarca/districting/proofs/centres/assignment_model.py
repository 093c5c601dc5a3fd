"""The integer programme that assigns units to fixed centres, for SCIP.

The model holds only the assignments that a plan below a given level can use. Contiguity is added
where a solution lacks it, so every solve gives a valid bound.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, quicksum
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from demarca.arrays import Flags, Floats, Ints, Labels
from demarca.clustering.set_partitioning.budget import Budget
from demarca.clustering.set_partitioning.integer_programs import optimize_within
from demarca.districting.gate import RELATIVE_GAP, Run
from demarca.districting.proofs.network import pair_rules

SOURCE = "Hess model"
_QUICK_NODES, _THOROUGH_NODES = 30, 1000
# The objective is scaled to about this, which puts SCIP's absolute tolerances far below ours.
_SCALED_OBJECTIVE = 1e5


def pieces_of(graph: csr_array, is_inside: Flags) -> Ints:
    """A number for each connected piece of these units, and -1 outside."""
    units, pieces = np.flatnonzero(is_inside), np.full(len(is_inside), -1)
    pieces[units] = connected_components(graph[units][:, units], directed=False)[1]
    return pieces


class AssignmentModel:
    """A unit with only one centre `allowed` has no variable. `labels` are the last solution's."""

    def __init__(
        self,
        run: Run,
        graph: csr_array,
        centres: Ints,
        costs: Floats,
        allowed: Flags,
        level: float,
        is_divisible: Flags | None,
    ) -> None:
        problem = run.problem
        self.labels: Labels | None = None
        self._divides = is_divisible is not None
        kinds = (
            ["B"] * costs.shape[1]
            if is_divisible is None
            else np.where(is_divisible, "C", "B").tolist()
        )
        self._run, self._graph, self._centres, self._allowed = run, graph, centres, allowed
        self._level, self._factor = level, _SCALED_OBJECTIVE / level
        self._is_fixed = allowed & (allowed.sum(axis=0) == 1)
        self._scip = scip = pyscipopt.Model()
        scip.hideOutput()
        gap = min(run.slack(), RELATIVE_GAP * level) / 2
        scip.setParam("limits/absgap", self._factor * gap)
        cheapest = np.where(allowed, costs, np.inf).min(axis=0)
        self._offset = float(cheapest.sum())
        self._variables = [
            {
                unit: scip.addVar(
                    vtype=kinds[unit], ub=1, obj=self._factor * (own[unit] - cheapest[unit])
                )
                for unit in np.flatnonzero(row).tolist()
            }
            for row, own in zip(allowed & ~self._is_fixed, costs, strict=True)
        ]
        shares, pairs = problem.population / problem.ideal, pair_rules(problem).tolist()
        for unit in np.flatnonzero(~self._is_fixed.any(axis=0)).tolist():
            scip.addCons(quicksum(own[unit] for own in self._variables if unit in own) == 1)
        for district, own in enumerate(self._variables):
            held = shares @ self._is_fixed[district]
            people = quicksum(shares[unit] * chosen for unit, chosen in own.items())
            scip.addCons(people >= problem.lower / problem.ideal - held)
            scip.addCons(people <= problem.upper / problem.ideal - held)
            for first, second, same in pairs:
                one, other = self._sum(district, [first]), self._sum(district, [second])
                scip.addCons(one == other if same else one + other <= 1)
            for unit, chosen in own.items():
                beside = graph.indices[graph.indptr[unit] : graph.indptr[unit + 1]]
                if not self._is_fixed[district, beside].any():
                    scip.addCons(chosen <= self._sum(district, beside.tolist()))
            for cut in self._cuts(district, self._is_fixed[district]):
                scip.addCons(cut)

    def solve(self, stopped: Callable[[], bool], most_restarts: float = math.inf) -> float:
        scip, restarts, bound = self._scip, 0, -math.inf
        while not stopped() and restarts <= most_restarts:
            scip.setObjlimit(self._factor * (self._level * (1 + RELATIVE_GAP) - self._offset))
            self._set_effort(restarts)
            optimize_within(scip, Budget(math.inf, stopped))
            status = scip.getStatus()
            if status == "infeasible":
                return self._level
            bound = max(bound, self._offset + scip.getDualbound() / self._factor)
            if status not in ("optimal", "gaplimit", "totalnodelimit"):
                break
            plans = [self._labels_of(solution) for solution in scip.getSols()[:3]]
            cuts = [self._judge(labels) for labels in plans]
            self.labels = plans[0] if plans else self.labels
            restarts += status == "totalnodelimit"
            # A row need not cut off a solution that divides units, so such a model stops here too.
            if status != "totalnodelimit" and (self._divides or not cuts[0]):
                break
            scip.freeTransform()
            for cut in (cut for own in cuts for cut in own):
                scip.addCons(cut)
        return min(bound * (1 - RELATIVE_GAP / 10), self._level)

    def _set_effort(self, restarts: int) -> None:
        """Most models fall at once. The rest need cuts, and a fresh start if a tree grows long."""
        scip = self._scip
        emphasis = SCIP_PARAMSETTING.DEFAULT if restarts else SCIP_PARAMSETTING.FAST
        for setting in (scip.setPresolve, scip.setHeuristics, scip.setSeparating):
            setting(emphasis)
        scip.setParam("separating/maxroundsroot", -1 if restarts else 5)
        nodes = _THOROUGH_NODES << restarts if restarts else _QUICK_NODES
        scip.setParam("limits/totalnodes", nodes)
        scip.setParam("randomization/randomseedshift", restarts)

    def _sum(self, district: int, units: list[int]) -> pyscipopt.Expr:
        own, is_fixed = self._variables[district], self._is_fixed[district]
        return quicksum(own.get(unit, float(is_fixed[unit])) for unit in units)

    def _labels_of(self, solution: pyscipopt.scip.Solution) -> Labels:
        shares = self._is_fixed.astype(float)
        for district, own in enumerate(self._variables):
            shares[district, list(own)] = [solution[chosen] for chosen in own.values()]
        return shares.argmax(axis=0)

    def _judge(self, labels: Labels) -> list[pyscipopt.ExprCons]:
        """Offer the plan, and return the rows that it breaks by being in pieces."""
        cuts = [cut for d in range(len(self._centres)) for cut in self._cuts(d, labels == d)]
        if not cuts:
            self._run.offer(labels, SOURCE)
        return cuts

    def _cuts(self, district: int, is_inside: Flags) -> Iterator[pyscipopt.ExprCons]:
        """A stray piece reaches the centre only through its rim, on the side facing the centre."""
        pieces, centre = pieces_of(self._graph, is_inside), self._centres[district]
        for piece in set(range(pieces.max() + 1)) - {pieces[centre]}:
            is_rim = (self._graph @ (pieces == piece) > 0) & ~is_inside
            beyond = pieces_of(self._graph, self._allowed[district] & ~is_rim)
            is_between = is_rim & (self._graph @ (beyond == beyond[centre]) > 0)
            passing = self._sum(district, np.flatnonzero(is_between).tolist())
            units = np.flatnonzero(pieces == piece)
            fixed = units[self._is_fixed[district, units]]
            for unit in (fixed[:1] if len(fixed) else units).tolist():
                yield self._sum(district, [unit]) <= passing
