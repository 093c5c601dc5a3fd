"""Read the OR-Library format: rows and columns, then each column's cost, length and rows."""

from pathlib import Path

import numpy as np

from demarca.clustering.set_partitioning.problem import PartitionProblem
from demarca.clustering.set_partitioning.side_file import read_side_rows
from demarca.errors import InputError

LAYOUT = (
    "It should hold the numbers of rows and columns, then for each column its cost, "
    "how many rows it covers and those rows, counted from 1."
)


def read_or_library(path: Path, side_path: Path | None = None) -> PartitionProblem:
    try:
        numbers = np.array(path.read_text(encoding="utf-8-sig").split(), float)
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") from error
    except ValueError as error:
        raise InputError(f"{path.name} holds something other than numbers. {LAYOUT}") from error
    if len(numbers) < 2 or not all(_is_count(number) for number in numbers[:2]):
        raise InputError(f"{path.name} does not start with two counts. {LAYOUT}")
    row_count, column_count = int(numbers[0]), int(numbers[1])
    if row_count > 1_000_000 + len(numbers):
        raise InputError(f"{path.name} claims {row_count} rows, far more than it names. {LAYOUT}")
    costs, columns, position = [], [], 2
    for column in range(1, column_count + 1):
        length = numbers[position + 1] if position + 1 < len(numbers) else -1.0
        if not _is_count(length) or position + 2 + length > len(numbers):
            raise InputError(
                f"{path.name} breaks off in column {column} of {column_count}. {LAYOUT}"
            )
        costs.append(numbers[position])
        columns.append(numbers[position + 2 : position + 2 + int(length)] - 1)
        position += 2 + int(length)
    if position < len(numbers):
        raise InputError(f"{path.name} goes on after its {column_count} columns. {LAYOUT}")
    rows = np.concatenate([np.zeros(0), *columns])
    if not ((rows == np.round(rows)) & (np.abs(rows) < 2**53)).all():
        raise InputError(f"{path.name} names a row that is not a whole number. {LAYOUT}")
    side_rows = [] if side_path is None else read_side_rows(side_path, column_count)
    return PartitionProblem.from_columns(row_count, columns, costs, side_rows)


def _is_count(number: float) -> bool:
    return number >= 0 and float(number).is_integer()
