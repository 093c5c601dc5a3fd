import { useQuery } from "@tanstack/react-query";
import type { MapOptions } from "maplibre-gl";
import { useSession } from "../app/session";
import { useMapOptions } from "./mapOptions";

export type Style = Exclude<MapOptions["style"], string | undefined>;

/** The operator's base map. The units are drawn without waiting for it, and also if it fails. */
export function useBaseMap(geographic: boolean): { style?: Style; failed: boolean } {
  const url = useSession().basemap_style_url;
  const wanted = useMapOptions().baseMap[0] === "on" && geographic && !!url;
  const { data, isError } = useQuery({
    queryKey: ["fixed", "base map", url],
    enabled: wanted,
    queryFn: async (): Promise<Style> => {
      const style = await (await fetch(url ?? "")).json();
      if (!Array.isArray(style.layers)) throw new Error("That is not a MapLibre style.");
      // The drawings assume a flat Mercator map.
      delete style.projection;
      delete style.terrain;
      return style;
    },
  });
  return wanted ? { style: data, failed: isError } : { failed: false };
}
