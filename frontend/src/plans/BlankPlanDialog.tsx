import { useState } from "react";
import { useLocation } from "wouter";
import { paths } from "../app/paths";
import { useLayer } from "../layers/context";
import { plainSpec } from "../layers/setup";
import { SizeFields } from "../optimise/SizeFields";
import { ActionDialog } from "../ui/Dialog";
import { createPlan } from "./creation";

export function BlankPlanDialog({ onClose }: { onClose: () => void }) {
  const { layer, setup } = useLayer();
  const [, navigate] = useLocation();
  const [spec, setSpec] = useState(() => plainSpec(setup));
  const act = async () => {
    const plan = await createPlan({ layer_id: layer.id, spec, source: { kind: "assignment" } });
    navigate(paths.edit(plan));
  };
  return (
    <ActionDialog title="Draw a plan" verb="Start drawing" action={act} onClose={onClose}>
      <div className="columns">
        <SizeFields spec={spec} change={(part) => setSpec({ ...spec, ...part })} error={null} />
      </div>
    </ActionDialog>
  );
}
