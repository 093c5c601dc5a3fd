"""Turn relative importance into raw weights for one layer."""

from collections.abc import Mapping

from demarca.arrays import Labels
from demarca.criteria.criterion import share_scale
from demarca.criteria.goals import Goals, TermName
from demarca.criteria.needs import require_needs
from demarca.criteria.registry import CRITERIA
from demarca.criteria.unit_data import UnitData
from demarca.territory.territory import Territory

FULL_IMPORTANCE = 100


def scale_weights(
    territory: Territory,
    goals: Goals,
    importance: Mapping[TermName, float],
    start: Labels | None = None,
) -> dict[TermName, float]:
    """Weights under which equally important terms pull about equally hard.

    They are rounded to three digits, so that what the page shows is what the solver gets.
    """
    data = UnitData(territory, goals, start)
    wanted = [name for name, value in importance.items() if value > 0]
    require_needs(data, wanted)
    unit = share_scale(data) / FULL_IMPORTANCE
    return {n: float(f"{importance[n] * unit / CRITERIA[n].scale(data):.3g}") for n in wanted}
