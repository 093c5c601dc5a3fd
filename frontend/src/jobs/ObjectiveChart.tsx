import * as Plot from "@observablehq/plot";
import { useMemo } from "react";
import { Chart } from "../charts/Chart";
import { INK, SERIES_COLOURS } from "../colour/palette";
import { formatNumber } from "../ui/format";
import type { Feed } from "./useJobFeed";

const [PLAN_COLOUR, BOUND_COLOUR] = SERIES_COLOURS;

/** The steps of a series, carried on to the present. */
function steps(points: number[][], until: number): number[][] {
  const last = points.at(-1);
  return last ? [...points, [Math.max(until, last[0]), last[1]]] : [];
}

export function ObjectiveChart(props: { feed: Feed; seconds: number; marked?: number }) {
  const { plan, bound } = props.feed;
  const { seconds, marked } = props;
  const options = useMemo(() => {
    const plans = plan.map((event) => [event.seconds, event.objective]);
    // A bound of zero says nothing, and would flatten the rest.
    const bounds = bound
      .filter((event) => event.bound)
      .map((event) => [event.seconds, event.bound]);
    const line = { curve: "step-after", strokeWidth: 1.75 } as const;
    return {
      height: 160,
      marginTop: 8,
      marginBottom: 32,
      marginLeft: 54,
      x: { label: "Seconds", zero: true, ticks: 5 },
      y: { label: null, grid: true, nice: true, ticks: 4, tickFormat: formatNumber },
      marks: [
        Plot.line(steps(bounds, seconds), {
          ...line,
          stroke: BOUND_COLOUR,
          strokeDasharray: "5 3",
        }),
        Plot.line(steps(plans, seconds), { ...line, stroke: PLAN_COLOUR }),
        Plot.dot(marked === undefined ? [] : [plans[marked]], { fill: INK, r: 3.5 }),
      ],
    } satisfies Plot.PlotOptions;
  }, [plan, bound, seconds, marked]);
  return (
    <Chart
      title="Objective over time (lower is better)"
      options={options}
      legend={[
        { colour: PLAN_COLOUR, label: "Best plan", line: "solid" },
        { colour: BOUND_COLOUR, label: "Proven bound: no plan is lower", line: "dashed" },
      ]}
    />
  );
}
