"""What makes a plan valid and what makes it good: the part of a spec that scoring needs."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

TermName = Literal[
    "cut_edges",
    "perimeter",
    "hops",
    "inertia",
    "flow_distance",
    "inverse_polsby_popper",
    "polsby_popper",
    "deviation",
    "balance",
    "soft_tolerance",
    "boundary_adherence",
    "continuity",
    "region_splits",
    "split_regions",
    "community_splits",
    "seats",
    "proportionality",
    "efficiency_gap",
    "competitiveness",
    "opportunity",
]
Weight = Annotated[float, Field(ge=0, le=1e9)]
DistrictNumber = Annotated[int, Field(ge=1)]
ColumnSum = str | Annotated[list[str], Field(min_length=1)]


class SpecPart(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


class Columns(SpecPart):
    id: str
    population: str
    region: str | None = None
    previous: str | None = None
    votes: tuple[str, str] | None = None


class Group(SpecPart):
    """A demographic group. A list of columns is summed, which makes a coalition."""

    column: ColumnSum
    of: ColumnSum
    threshold: float = Field(0.5, gt=0, le=1)
    at_least: int = Field(0, ge=0)
    percent: bool = Field(False, description="`column` is a percentage of `of`, from 0 to 100")
    name: str | None = None

    @property
    def label(self) -> str:
        return self.name or (self.column if isinstance(self.column, str) else "+".join(self.column))


class Election(SpecPart):
    name: str
    votes: tuple[str, str]


class Community(SpecPart):
    """Units that belong together: as a hard rule, or at a cost through `community_splits`."""

    name: str
    units: list[str] = Field(min_length=1)
    required: bool = False


class Constants(SpecPart):
    balance_curve: list[tuple[float, float]] = Field(
        [(0.0, 1.0), (0.10, 1.0), (0.15, 0.25), (0.25, 0.0)], min_length=2
    )
    soft_tolerance: float = Field(0.15, ge=0)
    vote_swing: float = Field(0.0304, gt=0)
    competitiveness_slope: float = Field(10.0, gt=0)
    dispersion_exponent: float = Field(2.0, gt=0, le=8)

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if any(left[0] >= right[0] for left, right in pairwise(self.balance_curve)):
            raise ValueError("balance_curve must list its points by rising deviation")
        if any(not 0 <= value <= 1 for _, value in self.balance_curve):
            raise ValueError("balance_curve must stay between 0 and 1")
        return self


class Goals(SpecPart):
    columns: Columns
    districts: int = Field(ge=1, le=100_000)
    tolerance: float = Field(0.05, ge=0, le=1000)
    ideal_population: float | None = Field(None, gt=0)
    objective: dict[TermName, Weight] = {"cut_edges": 1.0}
    form: Literal["sum", "bottleneck"] = "sum"
    limits: dict[TermName, float] = Field({}, description="The most that each term may be")
    groups: list[Group] = []
    communities: list[Community] = []
    together: list[tuple[str, str]] = []
    apart: list[tuple[str, str]] = []
    pinned: dict[str, DistrictNumber] = Field({}, description="Unit id to its district")
    locked: list[DistrictNumber] = Field([], description="Districts of the start plan to keep")
    previous_is_start: bool = Field(False, description="Measure continuity from the start plan")
    elections: list[Election] = Field([], description="More elections, for the scorecard only")
    constants: Constants = Constants()
    crs: str | None = None
