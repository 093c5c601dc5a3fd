import { useMemo } from "react";
import type { Spec } from "../api/types";
import type { Deviation } from "../charts/DeviationChart";
import type { Assignment } from "../colour/colouring";
import { useNumbers } from "../layers/context";
import type { Fact } from "../ui/Facts";
import { formatCount, formatSignedPercent } from "../ui/format";

/** District populations, added up in the page so that they keep pace with every frame and stroke. */
export function usePopulations(spec?: Spec | null, assignment?: Assignment, colours?: string[]) {
  const people = useNumbers(spec?.columns.population);
  const [count, given] = [spec?.districts ?? 0, spec?.ideal_population];
  return useMemo(() => {
    if (!people || !assignment) return { deviations: [], populations: [], factsOf: () => [] };
    const populations: number[] = Array(count + 1).fill(0);
    people.forEach((value, unit) => (populations[assignment[unit]] += Math.max(0, value ?? 0)));
    const ideal = given ?? populations.reduce((sum, value) => sum + value) / count;
    const deviations = populations.slice(1).map((population, at): Deviation => ({
      district: at + 1,
      deviation: population / ideal - 1,
      colour: colours?.[at + 1] ?? "none",
      plan: 0,
    }));
    const factsOf = (unit: number): Fact[] => {
      const district = assignment[unit];
      if (!district) return [];
      const deviation = formatSignedPercent(deviations[district - 1].deviation);
      return [["Its population", `${formatCount(populations[district])} (${deviation})`]];
    };
    return { deviations, populations, factsOf };
  }, [people, assignment, count, given, colours]);
}
