import type { Scorecard } from "../api/types";
import { type Fact, Figures } from "../ui/Facts";
import { formatMetric } from "./metrics";

const KEYS = ["max_deviation", "cut_edges", "polsby_popper", "region_splits"];

export function Headline({ card }: { card: Scorecard }) {
  const figures = KEYS.map((key): Fact => {
    const metric = card.metrics.find((each) => each.key === key);
    return !!metric && [metric.label, formatMetric(metric, metric.value)];
  });
  return <Figures figures={figures} />;
}
