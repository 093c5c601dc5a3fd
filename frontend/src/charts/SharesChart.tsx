import * as Plot from "@observablehq/plot";
import { type ReactNode, useMemo } from "react";
import type { DistrictScore } from "../api/types";
import { INK, SERIES_COLOURS } from "../colour/palette";
import { formatPercent } from "../ui/format";
import { Chart } from "./Chart";
import { districtNumber, percentTick, type Series, seriesLegend, SYMBOLS } from "./series";

interface Props {
  title: string;
  series: Series[];
  /** Which list of a district holds the share, and where that is in each plan's list. */
  list: keyof Pick<DistrictScore, "vote_shares" | "group_shares">;
  positions: number[];
  threshold: number;
  children: ReactNode;
}

/** Each plan's districts from the lowest share to the highest, against a threshold. */
export function SharesChart({ title, series, list, positions, threshold, children }: Props) {
  const options = useMemo(() => {
    const dots = series.map((plan, at) => {
      const rows = plan.scorecard.districts
        .map((district) => ({
          district: districtNumber(plan, district.number),
          share: district[list][positions[at]],
        }))
        .filter((row): row is { district: number; share: number } => row.share != null)
        .sort((one, other) => one.share - other.share);
      const x = rows.map((_, rank) => rank + 1 + (at - (series.length - 1) / 2) * 0.18);
      const y = rows.map((row) => row.share);
      const numbered = series.length === 1 && rows.length <= 30;
      return [
        Plot.dot(rows, {
          x,
          y,
          r: rows.length > 40 ? 2 : 3.5,
          fill: SERIES_COLOURS[at],
          symbol: SYMBOLS[at],
          title: rows.map((row) => `District ${row.district}: ${formatPercent(row.share, 1)}`),
        }),
        numbered ? Plot.text(rows, { x, y, text: rows.map((row) => row.district), dy: -10 }) : null,
      ];
    });
    return {
      height: 160,
      marginTop: 16,
      marginBottom: 8,
      x: { axis: null, inset: 10 },
      y: { tickFormat: percentTick, ticks: 5, grid: true, label: null, nice: true },
      marks: [Plot.ruleY([threshold], { stroke: INK, strokeDasharray: "4 3" }), dots],
    } satisfies Plot.PlotOptions;
  }, [series, list, positions, threshold]);
  return (
    <Chart title={title} options={options} legend={seriesLegend(series)}>
      {children}
    </Chart>
  );
}
