/** The figures of a district, in sets that each fit the panel. */
import type { DistrictScore, Scorecard } from "../api/types";
import { formatCount, formatFixed, formatPercent, formatSignedPercent } from "../ui/format";

export interface DistrictFigure {
  title: string;
  value: (district: DistrictScore) => number | string | null;
  format: (value: number) => string;
  isBad?: (district: DistrictScore) => boolean;
  isMarked?: (district: DistrictScore) => boolean;
}

const score = (value: number) => formatFixed(value, 3);
const share = (value: number) => formatPercent(value, 1);

export function districtFigures(card: Scorecard): Record<string, DistrictFigure[]> {
  const sets: Record<string, DistrictFigure[]> = {
    Population: [
      { title: "Population", value: (each) => each.population, format: formatCount },
      {
        title: "Deviation",
        value: (each) => each.deviation,
        format: formatSignedPercent,
        isBad: (each) => !each.within_tolerance,
      },
      { title: "Units", value: (each) => each.units, format: formatCount },
      {
        title: "Pieces",
        value: (each) => each.pieces,
        format: formatCount,
        isBad: (each) => each.pieces !== 1,
      },
    ],
    Compactness: [
      { title: "Polsby-Popper", value: (each) => each.polsby_popper, format: score },
      { title: "Reock", value: (each) => each.reock, format: score },
      { title: "Convex hull", value: (each) => each.convex_hull, format: score },
      { title: "Schwartzberg", value: (each) => each.schwartzberg, format: score },
    ],
    Borders: [
      { title: "Cut edges", value: (each) => each.cut_edges, format: formatCount },
      { title: "Outline (km)", value: (each) => each.perimeter_km, format: formatCount },
      { title: "Regions", value: (each) => each.regions, format: formatCount },
      { title: "Adherence", value: (each) => each.boundary_adherence, format: share },
    ],
    Continuity: [
      { title: "Old district", value: (each) => each.previous_district, format: String },
      { title: "People moved in", value: (each) => each.people_moved, format: formatCount },
      { title: "Core retention", value: (each) => each.core_retention, format: share },
    ],
    "Group shares": card.groups.map(({ name }, at) => ({
      title: name,
      value: (each) => each.group_shares[at],
      format: formatPercent,
      isMarked: (each) => each.opportunity[at],
    })),
    "Vote shares": card.elections.map(({ parties }, at) => ({
      title: parties[0],
      value: (each) => each.vote_shares[at],
      format: formatPercent,
    })),
  };
  const isKnown = ({ value }: DistrictFigure) => card.districts.some((each) => value(each) != null);
  const known = Object.entries(sets).map(([name, set]) => [name, set.filter(isKnown)] as const);
  return Object.fromEntries(known.filter(([, set]) => set.length));
}
