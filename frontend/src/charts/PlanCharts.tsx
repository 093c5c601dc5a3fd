import { useMemo } from "react";
import { SERIES_COLOURS } from "../colour/palette";
import { formatPercent } from "../ui/format";
import { DeviationChart } from "./DeviationChart";
import { SeatsVotesChart } from "./SeatsVotesChart";
import { districtNumber, type Series, seriesLegend } from "./series";
import { SharesChart } from "./SharesChart";

export const NOT_A_LEGAL_FINDING =
  "An opportunity count is a demographic threshold, not a legal finding.";

/** Every name that any plan has in a list, with its position in each plan's list. */
function named<Item extends { name: string }>(lists: Item[][]) {
  const firsts = lists
    .flat()
    .filter((item, at, all) => all.findIndex(({ name }) => name === item.name) === at);
  return firsts.map((item) => ({
    ...item,
    positions: lists.map((list) => list.findIndex(({ name }) => name === item.name)),
  }));
}

/** The charts of one plan, in its districts' colours, or of a comparison. */
export function PlanCharts({ series, colours }: { series: Series[]; colours?: string[] }) {
  const { deviations, elections, groups } = useMemo(
    () => ({
      deviations: series.flatMap((plan, at) =>
        plan.scorecard.districts
          .filter((district) => district.units)
          .map(({ number, deviation }) => ({
            district: districtNumber(plan, number),
            deviation,
            colour: colours?.[number] ?? SERIES_COLOURS[at],
            plan: at,
          })),
      ),
      elections: named(series.map(({ scorecard }) => scorecard.elections)),
      groups: named(series.map(({ scorecard }) => scorecard.groups)),
    }),
    [series, colours],
  );
  const { upper_population: upper, ideal_population: ideal } = series[0].scorecard;
  return (
    <>
      <div className="section">
        <DeviationChart
          deviations={deviations}
          tolerance={ideal ? upper / ideal - 1 : 0}
          legend={seriesLegend(series)}
        />
      </div>
      {elections.map(({ name, parties, positions }) => (
        <div className="section" key={name}>
          <SharesChart
            title={`Sorted vote shares: ${name}`}
            series={series}
            list="vote_shares"
            positions={positions}
            threshold={0.5}
          >
            {parties[0]} as a share of {parties.join(" + ")}, from the lowest district to the
            highest.
          </SharesChart>
          <SeatsVotesChart series={series} election={name} />
        </div>
      ))}
      {groups.map(({ name, threshold, positions }) => (
        <div className="section" key={name}>
          <SharesChart
            title={`Group shares: ${name}`}
            series={series}
            list="group_shares"
            positions={positions}
            threshold={threshold}
          >
            The dashed line is the threshold of {formatPercent(threshold, 1)}. {NOT_A_LEGAL_FINDING}
          </SharesChart>
        </div>
      ))}
    </>
  );
}
