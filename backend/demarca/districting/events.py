"""What a solve reports while it runs, and when it ends. `seconds` counts from its start."""

from dataclasses import dataclass
from typing import Literal

from demarca.arrays import Labels

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, eq=False)
class PlanFound:
    """A plan that meets every hard rule and beats all earlier ones."""

    seconds: float
    labels: Labels
    objective: float
    source: str


@dataclass(frozen=True)
class BoundFound:
    """No valid plan has an objective below `bound`."""

    seconds: float
    bound: float
    source: str


@dataclass(frozen=True)
class Progress:
    seconds: float
    message: str


@dataclass(frozen=True)
class PricerCalled:
    seconds: float
    round: int
    pricer: str
    duration: float
    columns: int


@dataclass(frozen=True)
class AnchorsMoved:
    seconds: float
    units: tuple[int, ...]


Event = PlanFound | BoundFound | Progress | PricerCalled | AnchorsMoved


@dataclass(frozen=True, eq=False)
class Result:
    status: Status
    labels: Labels | None
    objective: float | None
    bound: float | None
    seconds: float
    message: str
