import type { Assignment } from "../colour/colouring";
import { useLayer, useNumbers, useTexts, useUnits } from "../layers/context";
import { type Fact, Facts } from "../ui/Facts";
import { formatCount } from "../ui/format";
import { useShading } from "./mapOptions";

/** What the map says about the unit under the pointer. */
export function useUnitFacts(assignment: Assignment | undefined, more?: (unit: number) => Fact[]) {
  const { columns } = useLayer().setup;
  const { ids, names, nameOf } = useUnits();
  const people = useNumbers(columns.population);
  const regions = useTexts(columns.region);
  const shading = useShading();
  return function describe(unit: number) {
    const facts: Fact[] = [
      !!names && ["Id", ids[unit]],
      !!regions && [columns.region ?? "", regions[unit]],
      !!people && ["Population", formatCount(people[unit])],
      !!shading && [shading.title, shading.read(unit)],
      !!assignment && ["District", assignment[unit] || "Unassigned"],
      ...(more?.(unit) ?? []),
    ];
    return (
      <>
        <strong>{nameOf(unit)}</strong>
        <Facts facts={facts} />
      </>
    );
  };
}
