"""Regions and communities that a plan splits."""

import numpy as np

from demarca.arrays import Ints
from demarca.scorecard.models import AreaPart, SplitArea
from demarca.scorecard.sheet import Sheet


def score_regions(sheet: Sheet) -> list[SplitArea]:
    if not sheet.data.goals.columns.region:
        return []
    regions = sheet.data.regions
    units = np.flatnonzero(regions.codes >= 0)
    splits, touched = _splits(sheet, units, regions.codes[units], regions.names)
    sheet.put("regions", touched.tolist())
    sheet.add("split_regions", len(splits))
    sheet.add("region_splits", sum(len(region.parts) - 1 for region in splits))
    if "boundary_adherence" in sheet.term_parts:
        sheet.put_with_mean("boundary_adherence", 1 - sheet.term_parts["boundary_adherence"])
    return splits


def score_communities(sheet: Sheet) -> list[SplitArea]:
    members = sheet.data.communities
    if not members:
        return []
    areas = np.repeat(np.arange(len(members)), [len(units) for units in members])
    names = [community.name for community in sheet.data.goals.communities]
    splits, _ = _splits(sheet, np.concatenate(members), areas, names)
    sheet.add("split_communities", len(splits))
    return splits


def _splits(
    sheet: Sheet, units: Ints, areas: Ints, names: list[str]
) -> tuple[list[SplitArea], Ints]:
    """The split areas and how many areas each district touches. `units[i]` is in `areas[i]`."""
    placed = sheet.assigned[units]
    units, areas = units[placed], areas[placed]
    pairs, pair_of = np.unique(areas * sheet.count + sheet.labels[units], return_inverse=True)
    people = np.bincount(pair_of, sheet.scoring.population[units], len(pairs))
    pair_areas, districts = np.divmod(pairs, sheet.count)

    parts: dict[int, list[AreaPart]] = {}
    for pair in np.flatnonzero(np.bincount(pair_areas)[pair_areas] > 1):
        part = AreaPart(district=int(districts[pair]) + 1, population=float(people[pair]))
        parts.setdefault(int(pair_areas[pair]), []).append(part)
    splits = [SplitArea(name=names[area], parts=found) for area, found in parts.items()]
    return splits, np.bincount(districts, minlength=sheet.count)
