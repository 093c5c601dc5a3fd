"""Read side conditions from JSON."""

from math import inf
from pathlib import Path

import numpy as np
from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from demarca.clustering.set_partitioning.problem import SideRow
from demarca.errors import InputError

EXAMPLE = '[{"coefficients": {"3": 1.5, "7": 2}, "upper": 3}, {"coefficients": 1, "lower": 4}]'


class _Condition(BaseModel):
    """Coefficients are one number for all columns, a list, or a map from columns counted from 1."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    coefficients: float | list[float] | dict[int, float]
    lower: float = -inf
    upper: float = inf

    def row(self, column_count: int) -> SideRow:
        if isinstance(self.coefficients, list):
            return SideRow(self.coefficients, self.lower, self.upper)
        if not isinstance(self.coefficients, dict):
            return SideRow(np.full(column_count, self.coefficients), self.lower, self.upper)
        coefficients = np.zeros(column_count)
        for column, value in self.coefficients.items():
            if not 1 <= column <= column_count:
                raise InputError(
                    f"A side condition names column {column}; they run from 1 to {column_count}."
                )
            coefficients[column - 1] = value
        return SideRow(coefficients, self.lower, self.upper)


def read_side_rows(path: Path, column_count: int) -> list[SideRow]:
    try:
        conditions = TypeAdapter(list[_Condition]).validate_json(path.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") from error
    except UnicodeError as error:
        raise InputError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from error
    except ValidationError as error:
        first = error.errors()[0]
        where = f"Condition {int(first['loc'][0]) + 1} of " if first["loc"] else ""
        raise InputError(f"{where}{path.name}: {first['msg']}. Write it like {EXAMPLE}") from error
    return [condition.row(column_count) for condition in conditions]
