import * as Plot from "@observablehq/plot";
import { useCallback, useMemo } from "react";
import type { Schemas } from "../api/types";
import { Chart } from "../charts/Chart";
import { ACCENT } from "../colour/palette";
import { useLayer } from "../layers/context";
import { formatNumber } from "../ui/format";

const BEATEN = "#8995a3";

interface Props {
  tradeoff: Schemas["Tradeoff"];
  onPreview: (planId: string) => void;
  onOpen: (planId: string) => void;
}

export function TradeoffChart({ tradeoff, onPreview, onOpen }: Props) {
  const { termTitle } = useLayer();
  const [first, second] = [termTitle(tradeoff.first), termTitle(tradeoff.second)];
  // The efficient plans come last, so that they lie on top.
  const points = useMemo(
    () => tradeoff.points.toSorted((one, other) => +one.efficient - +other.efficient),
    [tradeoff],
  );
  const options = useMemo(() => {
    const front = points.filter((point) => point.efficient);
    const axis = {
      grid: true,
      nice: true,
      inset: 8,
      ticks: 5,
      tickFormat: formatNumber,
      labelArrow: "none",
    } as const;
    const place = { x: "first", y: "second" };
    return {
      height: 220,
      marginBottom: 34,
      x: { ...axis, label: first },
      y: { ...axis, label: second },
      marks: [
        Plot.line(front, { ...place, sort: "first", stroke: ACCENT, strokeOpacity: 0.4 }),
        Plot.dot(points, {
          ...place,
          r: 6,
          sort: null,
          fill: (point) => (point.efficient ? ACCENT : "#fff"),
          stroke: (point) => (point.efficient ? "#fff" : BEATEN),
        }),
      ],
    } satisfies Plot.PlotOptions;
  }, [points, first, second]);
  const wire = useCallback(
    (chart: Element) =>
      chart.querySelectorAll("circle").forEach((dot, at) => {
        const { plan_id: id, ...point } = points[at];
        const values = `${first} ${formatNumber(point.first)}, ${second} ${formatNumber(point.second)}`;
        dot.role = "link";
        dot.ariaLabel = `Open the plan with ${values}`;
        dot.tabIndex = 0;
        dot.style.cursor = "pointer";
        dot.onpointerenter = dot.onfocus = () => onPreview(id);
        dot.onclick = () => onOpen(id);
        dot.addEventListener("keydown", (event) => event.key === "Enter" && onOpen(id));
      }),
    [points, first, second, onPreview, onOpen],
  );
  return (
    <Chart
      title="Trade-off (lower is better on both axes)"
      options={options}
      onDrawn={wire}
      legend={[
        { colour: ACCENT, mark: "●", label: "No other plan beats it on both" },
        { colour: BEATEN, mark: "○", label: "Beaten" },
      ]}
    >
      Point at a plan to see it, and click to open it. These are the best plans found; a longer run
      may move the curve.
    </Chart>
  );
}
