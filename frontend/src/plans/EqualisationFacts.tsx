import type { Schemas } from "../api/types";
import { Facts } from "../ui/Facts";
import { formatCount, formatNumber } from "../ui/format";

export function EqualisationFacts({ report }: { report: Schemas["EqualizationReport"] }) {
  const change = (before: number | null, after: number | null) =>
    `${formatNumber(before)} → ${formatNumber(after)}`;
  return (
    <div className="section">
      <Facts
        facts={[
          ["Largest minus smallest", change(report.spread_before, report.spread_after)],
          ["Units moved", formatCount(report.units_moved)],
          ["People moved", formatCount(report.people_moved)],
          report.split_regions_after !== null && [
            "Split regions",
            change(report.split_regions_before, report.split_regions_after),
          ],
        ]}
      />
    </div>
  );
}
