import { SERIES_COLOURS } from "../colour/palette";
import type { LegendEntry } from "../colour/shading";
import type { Scorecard } from "../api/types";

/** One plan in a chart. `numbers[d - 1]` is what a comparison calls its district d. */
export interface Series {
  name: string;
  scorecard: Scorecard;
  numbers?: number[];
}

/** A shape as well as a colour tells the plans apart. */
export const SYMBOLS = ["circle", "square", "triangle", "diamond"];
export const SYMBOL_MARKS = ["●", "■", "▲", "◆"];

export function seriesLegend(series: Series[]): LegendEntry[] | undefined {
  if (series.length < 2) return undefined;
  return series.map(({ name }, at) => ({
    colour: SERIES_COLOURS[at],
    label: name,
    mark: SYMBOL_MARKS[at],
  }));
}

export function districtNumber({ numbers }: Series, number: number): number {
  return numbers?.[number - 1] ?? number;
}

/** District numbers for an axis: all of a few, and round steps of many. */
export function districtTicks(count: number): number[] {
  const step = count <= 20 ? 1 : 5 * Math.ceil(count / 60);
  return Array.from({ length: Math.floor(count / step) }, (_, at) => (at + 1) * step);
}

export const percentTick = (share: number) => `${Number((share * 100).toPrecision(6))}%`;
