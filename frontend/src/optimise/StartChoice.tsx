import { useQuery } from "@tanstack/react-query";
import { useLocation } from "wouter";
import { plansQuery } from "../api/queries";
import type { PlanDetail } from "../api/types";
import { paths } from "../app/paths";
import { useLayer } from "../layers/context";

export function StartChoice({ start }: { start?: PlanDetail }) {
  const { layer } = useLayer();
  const [, navigate] = useLocation();
  const plans = useQuery(plansQuery(layer.id)).data ?? [];
  if (!plans.length) return null;
  const choose = (id: string) =>
    navigate(id ? paths.optimiseFrom({ id, layer_id: layer.id }) : paths.optimise(layer.id));
  return (
    <select
      className="start-choice"
      aria-label="Start from"
      value={start?.id ?? ""}
      onChange={(event) => choose(event.target.value)}
    >
      <option value="">From scratch</option>
      {plans.map(({ id, name }) => (
        <option key={id} value={id}>
          From {name}
        </option>
      ))}
    </select>
  );
}
