import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useLocation } from "wouter";
import { queries } from "../api/client";
import { layersQuery, planQuery } from "../api/queries";
import type { Plan } from "../api/types";
import { paths } from "../app/paths";
import { layerTitle } from "../layers/setup";
import { ActionDialog } from "../ui/Dialog";
import { SelectField } from "../ui/fields";
import { carry } from "./creation";

export function CarryDialog({ plan, onClose }: { plan: Plan; onClose: () => void }) {
  const [, navigate] = useLocation();
  const others = useQuery(layersQuery).data?.filter(({ id }) => id !== plan.layer_id) ?? [];
  const [target, setTarget] = useState("");
  const act = async () => {
    const onto = others.find(({ id }) => id === target);
    if (onto) navigate(paths.plan(await carry(await queries.fetchQuery(planQuery(plan.id)), onto)));
  };
  return (
    <ActionDialog title={`Carry ${plan.name}`} verb="Carry" action={act} onClose={onClose}>
      <SelectField
        label="To the layer"
        hint="Another version of this layer, or the same place in finer or coarser units."
        options={others.map((layer) => ({ value: layer.id, label: layerTitle(layer) }))}
        value={target}
        onChange={setTarget}
      />
    </ActionDialog>
  );
}
