/** What a layer's columns mean, and the spec that follows from that. */
import type { Group, Layer, LayerDetail, LayerSetup, Spec } from "../api/types";

export const DEFAULT_TOLERANCE = 0.05;

export function layerTitle({ name, version }: Layer): string {
  return version > 1 ? `${name}, version ${version}` : name;
}

export function asList(columns: string | string[]): string[] {
  return typeof columns === "string" ? [columns] : columns;
}

export function groupName(group: Group): string {
  return group.name || asList(group.column).join("+");
}

/** The confirmed setup or, until there is one, the server's guesses. */
export function setupOf({ setup, suggested }: LayerDetail): LayerSetup {
  const { id, population, region, previous, votes } = suggested;
  return (
    setup ?? {
      columns: { id: id ?? "", population: population ?? "", region, previous, votes },
    }
  );
}

/** A spec with no rules but contiguity and the tolerance: enough to score a plan. */
export function plainSpec(setup: LayerSetup): Spec {
  return {
    columns: setup.columns,
    groups: setup.groups?.map((group) => ({ ...group, at_least: 0 })) ?? [],
    elections: setup.elections ?? [],
    communities: setup.communities?.map((community) => ({ ...community, required: false })) ?? [],
    districts: setup.districts ?? 2,
    tolerance: setup.tolerance ?? DEFAULT_TOLERANCE,
    ideal_population: setup.ideal_population ?? null,
  };
}

export function columnNames(layer: LayerDetail, kind?: "number" | "text"): string[] {
  return layer.columns.filter((column) => !kind || column.kind === kind).map(({ name }) => name);
}
