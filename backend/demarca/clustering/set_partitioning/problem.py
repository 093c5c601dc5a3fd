"""A set-partitioning problem with side conditions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from demarca.arrays import Floats, Ints
from demarca.errors import InputError

SIDE_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class SideRow:
    """`lower <= sum of the chosen columns' coefficients <= upper`."""

    coefficients: ArrayLike
    lower: float = -inf
    upper: float = inf


@dataclass(frozen=True, eq=False)
class PartitionProblem:
    """`cover[i, j]` is 1 where column `j` covers row `i`; `side` has one row per side condition."""

    costs: Floats
    cover: sparse.csc_array
    side: Floats
    side_lower: Floats
    side_upper: Floats

    @classmethod
    def from_columns(
        cls,
        row_count: int,
        columns: Sequence[Sequence[int] | Ints],
        costs: ArrayLike,
        side_rows: Sequence[SideRow] = (),
    ) -> "PartitionProblem":
        """Each column lists the rows that it covers, from 0."""
        starts = np.cumsum([0, *map(len, columns)])
        if (np.diff(starts) == 0).any():
            raise InputError(f"Column {np.diff(starts).argmin() + 1} covers no row. Remove it.")
        rows = np.concatenate(columns).astype(np.int64) if len(columns) else np.zeros(0, np.int64)
        if (outside := np.flatnonzero((rows < 0) | (rows >= row_count))).size:
            column = np.searchsorted(starts, outside[0], side="right")
            raise InputError(f"Column {column} names a row that is not among the {row_count} rows.")
        cover = sparse.csc_array((np.ones(len(rows)), rows, starts), (row_count, len(columns)))
        cover.sum_duplicates()
        if (cover.data > 1).any():
            column = np.searchsorted(cover.indptr, cover.data.argmax(), side="right")
            raise InputError(f"Column {column} names a row twice. List each row once.")
        side = [_per_column(row.coefficients, len(columns), "A side row") for row in side_rows]
        if any(not row.lower <= row.upper for row in side_rows):
            raise InputError("A side row's lower limit must not be above its upper limit.")
        return cls(
            _per_column(costs, len(columns), "The costs"),
            cover,
            np.array(side).reshape(len(side), len(columns)),
            np.array([row.lower for row in side_rows], float),
            np.array([row.upper for row in side_rows], float),
        )

    @property
    def row_count(self) -> int:
        return self.cover.shape[0]

    @property
    def column_count(self) -> int:
        return len(self.costs)

    @cached_property
    def by_column(self) -> sparse.csr_array:
        return self.cover.T

    def rows_of(self, column: int) -> Ints:
        return self.cover.indices[self.cover.indptr[column] : self.cover.indptr[column + 1]]

    def with_columns(self, columns: Ints) -> "PartitionProblem":
        cover, side = self.cover[:, columns], self.side[:, columns]
        return replace(self, costs=self.costs[columns], cover=cover, side=side)

    def constraints(self) -> tuple[sparse.csc_array, Floats, Floats]:
        """The partitioning rows above the side rows, with their lower and upper limits."""
        ones = np.ones(self.row_count)
        matrix = self.cover
        if len(self.side):
            matrix = sparse.vstack([matrix, sparse.csc_array(self.side)], format="csc")
        return matrix, np.r_[ones, self.side_lower], np.r_[ones, self.side_upper]

    def accepts(self, columns: Ints) -> bool:
        """Whether the columns partition the rows and meet the side conditions."""
        rows = np.concatenate([np.zeros(0, np.int64), *map(self.rows_of, columns)])
        if not (np.bincount(rows, minlength=self.row_count) == 1).all():
            return False
        chosen = self.side[:, columns]
        totals, slack = chosen.sum(axis=1), SIDE_TOLERANCE * np.abs(chosen).sum(axis=1)
        return bool(
            ((totals >= self.side_lower - slack) & (totals <= self.side_upper + slack)).all()
        )


def _per_column(values: ArrayLike, count: int, what: str) -> Floats:
    array = np.asarray(values, float)
    if array.shape != (count,) or not np.isfinite(array).all():
        raise InputError(f"{what} must hold one finite number for each of the {count} columns.")
    return array
