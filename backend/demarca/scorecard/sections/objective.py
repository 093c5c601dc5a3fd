"""The objective, its terms and their shares. Every value here comes from `criteria`."""

import numpy as np

from demarca.arrays import Floats
from demarca.criteria.goals import TermName
from demarca.criteria.needs import available_terms
from demarca.criteria.objective import plan_figures, plan_objective
from demarca.criteria.registry import CRITERIA, MEASURE
from demarca.scorecard.models import TermScore
from demarca.scorecard.sheet import Sheet, finite

# These take a graph search from many centres, so a large layer gets them only where they count.
_SLOW_TERMS = ("hops", "flow_distance")
_MOST_UNITS_FOR_SLOW_TERMS = 5_000


def score_objective(
    sheet: Sheet, values: Floats, quick: bool
) -> tuple[float | None, list[TermScore]]:
    """`values` are `Scoring.values` of the plan."""
    scoring = sheet.scoring
    if not sheet.complete or sheet.count != scoring.districts:
        sheet.notes.append(
            f"The objective needs every unit in one of exactly {scoring.districts} districts."
        )
        sheet.add("objective", None)
        return None, []

    figures = plan_figures(scoring.weighting, values)
    objective = finite(plan_objective(scoring.weighting, values))
    if objective is None:
        sheet.notes.append("The objective is undefined while a district is in pieces.")
    in_use = {name: MEASURE[name] for name in scoring.terms_in_use}
    totals = {name: float(figures[measure]) for name, measure in in_use.items()}
    totals |= {} if quick else _other_terms(sheet)
    parts = np.zeros(len(figures)) if objective is None else _contributions(sheet, values, figures)

    sheet.add("objective", objective)
    sheet.put("terms", (_finite_values(in_use, row) for row in values))
    return objective, [
        TermScore(
            name=name,
            title=CRITERIA[name].title,
            value=finite(total),
            weight=scoring.goals.objective.get(name, 0.0),
            contribution=parts[MEASURE[name]],
            share=abs(parts[MEASURE[name]]) / (np.abs(parts).sum() or 1.0),
        )
        for name, total in totals.items()
    ]


def _other_terms(sheet: Sheet) -> dict[TermName, float]:
    slow = _SLOW_TERMS if len(sheet.labels) > _MOST_UNITS_FOR_SLOW_TERMS else ()
    left_out = {*sheet.scoring.terms_in_use, *slow}
    names = [name for name in available_terms(sheet.data) if name not in left_out]
    return sheet.scoring.terms(sheet.labels, names)


def _contributions(sheet: Sheet, values: Floats, figures: Floats) -> Floats:
    """What each measure adds. In the bottleneck form, only the worst district's part counts."""
    weighting = sheet.scoring.weighting
    weighted = weighting.weights > 0
    counted = np.where(weighted, figures, 0.0)
    if weighting.bottleneck:
        alone = weighted & ~weighting.plan_wide
        counted[alone] = values[np.argmax(values[:, alone] @ weighting.weights[alone]), alone]
    return counted * weighting.weights


def _finite_values(measures: dict[TermName, int], row: Floats) -> dict[TermName, float]:
    return {name: row[measure] for name, measure in measures.items() if np.isfinite(row[measure])}
