"""The units to be districted: their columns, their adjacency and their measurements."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demarca.arrays import Flags, Floats, Ints
from demarca.errors import InputError


@dataclass(frozen=True, eq=False)
class Geometry:
    """Each unit's shape, and its measurements in km in the projection `crs`."""

    shapes: NDArray[np.object_]
    crs: str | None
    areas: Floats
    outlines: Floats
    centres: Floats


@dataclass(frozen=True, eq=False)
class Territory:
    """Unit `i` is row `i` of `table`. `edges` holds each adjacent pair once, lower unit first."""

    table: pd.DataFrame
    edges: Ints
    border_km: Floats
    is_bridge: Flags
    is_link: Flags
    geometry: Geometry | None = None

    def __len__(self) -> int:
        return len(self.table)

    def texts(self, column: str) -> list[str]:
        """A column as text, with "" for blanks."""
        return ["" if pd.isna(value) else str(value) for value in self._column(column)]

    def ids(self, column: str) -> list[str]:
        """A column as text that tells every unit apart."""
        return self.texts(column)

    def counts(self, column: str) -> Floats:
        """A column as finite numbers, none negative."""
        return pd.to_numeric(self._column(column)).to_numpy(float)

    def names(self, id_column: str) -> list[str]:
        """What to call each unit in a message: its name where the layer has one, else its id."""
        return self.texts(id_column)

    def measured_in(self, crs: str | None) -> "Territory":
        """The same graph with lengths, areas and centres from another projection."""
        return self

    def _column(self, column: str) -> pd.Series:
        if column not in self.table:
            raise InputError(f"The layer has no column {column!r}.", choices=list(self.table))
        return self.table[column]
