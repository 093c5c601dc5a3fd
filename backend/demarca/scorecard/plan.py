"""A plan with what is known of its making: the input of comparisons, exports and reports."""

from dataclasses import dataclass

from demarca.arrays import Labels
from demarca.criteria.goals import Goals


@dataclass(frozen=True, eq=False)
class Plan:
    """`goals` may be a whole spec, which a report then prints in full.

    `start` is the plan that locks and `previous_is_start` refer to. `status`, `bound` and `message`
    are the solver's, for these very labels and goals: leave them out once either has been edited.
    """

    name: str
    labels: Labels
    goals: Goals
    start: Labels | None = None
    status: str | None = None
    bound: float | None = None
    message: str = ""
    notes: str = ""
