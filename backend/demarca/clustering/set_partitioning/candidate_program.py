"""The linear program of a candidate problem in Marsten's enumeration, and its dual penalties."""

from math import inf
from typing import NamedTuple

import highspy
import numpy as np

from demarca.arrays import Flags, Floats, Ints
from demarca.clustering.set_partitioning import relaxation
from demarca.clustering.set_partitioning.budget import Budget
from demarca.clustering.set_partitioning.problem import PartitionProblem
from demarca.clustering.set_partitioning.relaxation import Prices

PIVOT_TOLERANCE = 1e-9


class Relaxed(NamedTuple):
    """`values`, `duals` and `basis` are None unless the program was solved to its optimum."""

    prices: Prices
    values: Floats | None = None
    duals: Floats | None = None
    basis: Ints | None = None


class CandidateProgram:
    """One LP for the whole enumeration, reoptimised by dual pivots as columns come and go."""

    def __init__(self, problem: PartitionProblem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        matrix, self._lower, self._upper = problem.constraints()
        self._by_column = matrix.T.tocsr()
        self._program = relaxation.new_program(self._lower, self._upper)
        self._program.setOptionValue("presolve", "off")
        relaxation.add_columns(self._program, problem.costs, matrix)
        self._available = np.ones(problem.column_count, bool)

    def solve(self, available: Flags, ceiling: float) -> Relaxed:
        changed = np.flatnonzero(available != self._available).astype(np.int32)
        upper = np.where(available[changed], inf, 0.0)
        self._program.changeColsBounds(len(changed), changed, np.zeros(len(changed)), upper)
        self._available = available
        self._program.setOptionValue("objective_bound", ceiling + 1e-3)
        status = relaxation.run_program(self._program, self._budget)
        outcomes = highspy.HighsModelStatus
        if status == outcomes.kInfeasible:
            return Relaxed(Prices(inf, np.zeros(len(available))))
        solution = self._program.getSolution()
        duals = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(self._lower))
        prices = self._priced(duals, available)
        if status != outcomes.kOptimal or prices.bound >= ceiling:
            return Relaxed(prices)
        basis = np.array(self._program.getBasicVariables()[1])
        return Relaxed(prices, np.array(solution.col_value), duals, basis)

    def bound_after_pivot(self, relaxed: Relaxed, available: Flags) -> float:
        """The bound after one dual pivot drives out the basic columns that are not available."""
        if relaxed.values is None or relaxed.duals is None or relaxed.basis is None:
            return -inf
        columns = np.maximum(relaxed.basis, 0)
        leaving = (relaxed.basis >= 0) & ~available[columns] & (relaxed.values[columns] > 1e-9)
        if not leaving.any():
            return -inf
        direction = np.array(self._program.getBasisTransposeSolve(leaving.astype(float))[1])
        rates = self._by_column @ direction
        entering = available & (rates > PIVOT_TOLERANCE)
        step = (relaxed.prices.surcharges[entering] / rates[entering]).min(initial=inf)
        # A side row's price may fall to zero, but not change its sign.
        turning = (self._lower < self._upper) & (relaxed.duals * direction < 0)
        step = (-relaxed.duals[turning] / direction[turning]).min(initial=step)
        step = min(step, 10 * np.abs(self._problem.costs).max() + 1)
        return self._priced(relaxed.duals + step * direction, available).bound if step else -inf

    def _priced(self, duals: Floats, available: Flags) -> Prices:
        return relaxation.priced(self._problem, duals, available)
