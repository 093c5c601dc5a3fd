"""Population balance."""

import numpy as np

from demarca.scorecard.sheet import Sheet


def score_population(sheet: Sheet) -> None:
    scoring, people = sheet.scoring, sheet.people
    deviations = people / scoring.ideal - 1
    within = sheet.filled & (scoring.lower <= people) & (people <= scoring.upper)
    sheet.put("population", people.tolist())
    sheet.put("deviation", deviations.tolist())
    sheet.put("within_tolerance", within.tolist())

    drawn = deviations[sheet.filled]
    sheet.add("max_deviation", np.abs(drawn).max() if len(drawn) else None)
    sheet.add("deviation_range", np.ptp(drawn) if len(drawn) else None)
    sheet.add("mean_deviation", np.abs(drawn).mean() if len(drawn) else None)
