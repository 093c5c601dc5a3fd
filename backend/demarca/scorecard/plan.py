"""A plan with what is known of its making: the input of comparisons, exports and reports."""

from dataclasses import dataclass

from demarca.arrays import Labels
from demarca.criteria.goals import Goals
from demarca.scorecard.models import DataUse, Scorecard
from demarca.scorecard.scorecard import score
from demarca.territory.territory import Territory


@dataclass(frozen=True, eq=False)
class Plan:
    """`goals` may be a whole spec, which a report then prints in full.

    `start` is the plan that locks and `previous_is_start` refer to. `status`, `bound` and `message`
    are the solver's, for these very labels and goals: leave them out once either has been edited.
    `steered_by` is for a caller that knows the plan's ancestors; by default the goals decide.
    """

    name: str
    labels: Labels
    goals: Goals
    start: Labels | None = None
    status: str | None = None
    bound: float | None = None
    message: str = ""
    notes: str = ""
    steered_by: DataUse | None = None

    def scorecard(self, territory: Territory) -> Scorecard:
        card = score(territory, self.goals, self.labels, self.start)
        return card.model_copy(update={"steered_by": self.steered_by or card.steered_by})
