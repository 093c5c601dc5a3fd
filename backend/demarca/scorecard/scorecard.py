"""Every reported figure of a plan, which may be partial or break its rules."""

from demarca.arrays import Labels
from demarca.criteria.goals import Goals
from demarca.criteria.scoring import Scoring
from demarca.criteria.sensitive_data import uses_partisan_data, uses_racial_data
from demarca.scorecard.models import DataUse, DistrictScore, Scorecard
from demarca.scorecard.sections.compactness import score_compactness
from demarca.scorecard.sections.continuity import score_continuity
from demarca.scorecard.sections.elections import elections_of, score_elections
from demarca.scorecard.sections.groups import score_groups
from demarca.scorecard.sections.objective import score_objective
from demarca.scorecard.sections.population import score_population
from demarca.scorecard.sections.regions import score_communities, score_regions
from demarca.scorecard.sections.validity import score_validity
from demarca.scorecard.sheet import Sheet
from demarca.territory.territory import Territory


class Scorer:
    """Reads the columns once, to score many plans against the same goals."""

    def __init__(self, territory: Territory, goals: Goals, start: Labels | None = None) -> None:
        self._scoring = Scoring(territory, goals, start)
        self._elections = [
            (election, (territory.counts(election.votes[0]), territory.counts(election.votes[1])))
            for election in elections_of(goals)
        ]

    def score(self, labels: Labels, *, quick: bool = False) -> Scorecard:
        """`quick` leaves out what needs the units' shapes, and the terms that have no weight."""
        scoring, goals = self._scoring, self._scoring.goals
        sheet = Sheet(scoring, labels)
        values = scoring.values(sheet.labels)
        violations = scoring.violations(sheet.labels, values)

        score_validity(sheet, violations, quick)
        score_population(sheet)
        score_compactness(sheet, quick)
        split_regions = score_regions(sheet)
        split_communities = score_communities(sheet)
        score_continuity(sheet)
        groups = score_groups(sheet)
        elections = score_elections(sheet, self._elections)
        objective, terms = score_objective(sheet, values, quick)
        return Scorecard(
            valid=not violations,
            violations=violations,
            notes=sheet.notes,
            quick=quick,
            unassigned_units=int((~sheet.assigned).sum()),
            unassigned_population=scoring.population[~sheet.assigned].sum(),
            total_population=scoring.population.sum(),
            ideal_population=scoring.ideal,
            lower_population=max(0.0, scoring.lower),
            upper_population=scoring.upper,
            objective=objective,
            terms=terms,
            metrics=sheet.metrics,
            districts=[DistrictScore(**district) for district in sheet.districts],
            split_regions=split_regions,
            split_communities=split_communities,
            groups=groups,
            elections=elections,
            steered_by=DataUse(partisan=uses_partisan_data(goals), racial=uses_racial_data(goals)),
        )


def score(
    territory: Territory,
    goals: Goals,
    labels: Labels,
    start: Labels | None = None,
    *,
    quick: bool = False,
) -> Scorecard:
    return Scorer(territory, goals, start).score(labels, quick=quick)
