"""The columns that the goals name, read from a territory once and only when asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from demarca.arrays import UNASSIGNED, Floats, Ints, Labels
from demarca.criteria.goals import ColumnSum, Goals
from demarca.errors import InputError
from demarca.territory.territory import Territory

# Rounding must not refuse a district that sits exactly on the tolerance.
_ROUNDING = 5e-13


@dataclass(frozen=True, eq=False)
class Categories:
    """Each unit's index into `names`; -1 where its cell is blank."""

    codes: Ints
    names: list[str]

    @classmethod
    def of(cls, texts: list[str]) -> "Categories":
        names = sorted(set(texts) - {""}, key=lambda name: (len(name), name))
        index = {name: code for code, name in enumerate(names)}
        return cls(np.array([index.get(text, UNASSIGNED) for text in texts], np.int64), names)

    def totals(self, amounts: Floats) -> Floats:
        named = self.codes >= 0
        return np.bincount(self.codes[named], amounts[named], len(self.names)).astype(np.float64)


class UnitData:
    def __init__(self, territory: Territory, goals: Goals, start: Labels | None = None) -> None:
        self.territory = territory.measured_in(goals.crs) if goals.crs else territory
        self.goals = goals
        if start is not None and len(start) != len(territory):
            raise InputError(
                f"The start plan has {len(start):,} units and the layer {len(territory):,}. "
                "Start from a plan of this layer.",
                field="start",
            )
        self.start = None if start is None else np.asarray(start, np.int64)
        self.people = self._counts(goals.columns.population, "columns.population")
        self.ideal = goals.ideal_population or float(self.people.sum()) / goals.districts
        if not self.people.any():
            raise InputError(
                f"The column {goals.columns.population!r} holds no people. Choose another.",
                field="columns.population",
            )
        self.lower = self.ideal * (1 - goals.tolerance - _ROUNDING)
        self.upper = self.ideal * (1 + goals.tolerance + _ROUNDING)

    @cached_property
    def ids(self) -> list[str]:
        with _blaming("columns.id"):
            return self.territory.ids(self.goals.columns.id)

    @cached_property
    def names(self) -> list[str]:
        return self.territory.names(self.goals.columns.id)

    @cached_property
    def district_width(self) -> float:
        """The side, in km, of a square with an average district's area."""
        geometry = self.territory.geometry
        return float(np.sqrt(geometry.areas.sum() / self.goals.districts)) if geometry else 0.0

    @cached_property
    def regions(self) -> Categories:
        return self._categories(self.goals.columns.region, "columns.region")

    @cached_property
    def fewest_districts_per_region(self) -> Floats:
        return np.maximum(1, np.ceil(self.regions.totals(self.people) / self.upper))

    @cached_property
    def previous(self) -> Categories:
        if self.goals.previous_is_start and self.start is not None:
            return Categories.of([str(d + 1) if d >= 0 else "" for d in self.start.tolist()])
        return self._categories(self.goals.columns.previous, "columns.previous")

    @cached_property
    def votes(self) -> list[Floats]:
        return [self._counts(column, "columns.votes") for column in self.goals.columns.votes or ()]

    @cached_property
    def vote_share(self) -> float:
        first, second = (float(votes.sum()) for votes in self.votes)
        return first / (first + second) if first + second else 0.5

    @cached_property
    def groups(self) -> list[tuple[Floats, Floats]]:
        """For each group: its members and the people they are a share of, per unit."""
        pairs = []
        for group in self.goals.groups:
            members, everyone = (self._counts(side, "groups") for side in (group.column, group.of))
            pairs.append((members / 100 * everyone if group.percent else members, everyone))
        return pairs

    @cached_property
    def communities(self) -> list[Ints]:
        return [np.unique(self.find(c.units, "communities")) for c in self.goals.communities]

    def find(self, ids: list[str], field: str) -> Ints:
        """The units with these ids."""
        if unknown := [unit for unit in ids if unit not in self._index]:
            raise InputError(
                f"`{field}` names units that the column {self.goals.columns.id!r} lacks: "
                f"{', '.join(unknown[:5])}. Write each id as the layer has it.",
                field=field,
            )
        return np.array([self._index[unit] for unit in ids], np.int64)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {unit: index for index, unit in enumerate(self.ids)}

    def _categories(self, column: str | None, field: str) -> Categories:
        with _blaming(field):
            texts = self.territory.texts(column) if column else [""] * len(self.people)
        return Categories.of(texts)

    def _counts(self, columns: ColumnSum, field: str) -> Floats:
        names = [columns] if isinstance(columns, str) else columns
        with _blaming(field):
            return np.sum([self.territory.counts(name) for name in names], axis=0, dtype=np.float64)


@contextmanager
def _blaming(field: str) -> Iterator[None]:
    """Point an error that names no field at the key of the spec that chose the column."""
    try:
        yield
    except InputError as error:
        error.field = error.field or field
        raise
