import { useState } from "react";
import { Link } from "wouter";
import { errorAt } from "../api/client";
import type { Schemas } from "../api/types";
import { paths } from "../app/paths";
import { useSession } from "../app/session";
import { NOT_A_LEGAL_FINDING } from "../charts/PlanCharts";
import { useLayer } from "../layers/context";
import { Check, NumberField, SelectField } from "../ui/fields";
import { formatCount } from "../ui/format";
import { CriteriaFields, type Weights } from "./CriteriaFields";
import type { Form } from "./draft";
import { matchingPreset } from "./goals";
import { type DraftForm, KindFields } from "./KindFields";
import { SizeFields } from "./SizeFields";

type Props = Form & DraftForm & { scaled?: Weights; limits?: Schemas["Feasibility"] };

export function IdealField({ spec, change, error, required }: Form & { required?: boolean }) {
  return (
    <NumberField
      label="Ideal population"
      hint={
        required
          ? "This law measures deviation from the national mean of all constituencies. Enter it."
          : "Leave it empty for the layer’s total over the number of districts."
      }
      required={required}
      min={1e-9}
      error={errorAt(error, "ideal_population")}
      value={spec.ideal_population ?? null}
      onChange={(ideal_population) => change({ ideal_population })}
    />
  );
}

function PresetField(props: Props) {
  const { draft, update, allowed, spec } = props;
  const { presets } = useLayer().criteria;
  const preset = draft.raw ? undefined : matchingPreset(spec.importance ?? {}, presets);
  // A given ideal changes every deviation, so it stays in sight, also while it is being cleared.
  const [idealShown, setIdealShown] = useState(false);
  if (spec.ideal_population && !idealShown) setIdealShown(true);
  const options = presets.map(({ name, title, needs }) => {
    const obstacle = allowed.obstacle(needs);
    return {
      value: name,
      label: obstacle ? `${title} (${obstacle})` : title,
      disabled: !!obstacle,
    };
  });
  const apply = (name: string) => {
    const chosen = presets.find((each) => each.name === name);
    if (!chosen) return;
    const tolerance = chosen.tolerance ?? spec.tolerance;
    update({ raw: false, spec: { ...draft.spec, importance: chosen.importance, tolerance } });
  };
  return (
    <>
      <SelectField
        label="Preset"
        none={preset ? undefined : "Your own weights"}
        hint={preset?.explanation}
        options={options}
        value={preset?.name ?? ""}
        onChange={apply}
      />
      {(preset?.asks_ideal_population || idealShown) && (
        <IdealField {...props} required={preset?.asks_ideal_population} />
      )}
    </>
  );
}

export function GoalsTab(props: Props) {
  const { draft, update, allowed, spec, change, error, scaled, limits } = props;
  const { layer } = useLayer();
  const mostSeconds = useSession().limits.max_solve_seconds ?? undefined;
  return (
    <>
      <div className="section">
        <KindFields {...props} />
        <div className="columns">
          <SizeFields {...props} />
          <NumberField
            label="Time limit (s)"
            required
            min={0.1}
            max={mostSeconds}
            disabled={!!spec.work_limit}
            hint={spec.work_limit && "A work limit is set."}
            error={errorAt(error, "time_limit")}
            value={spec.time_limit ?? null}
            onChange={(time_limit) => time_limit !== null && change({ time_limit })}
          />
        </div>
        {limits && (
          <p className="hint">
            Ideal {formatCount(limits.ideal_population)} people; allowed{" "}
            {formatCount(Math.ceil(limits.lower_population))} to{" "}
            {formatCount(Math.floor(limits.upper_population))}.
          </p>
        )}
      </div>
      <div className="section">
        <PresetField {...props} />
        <div className="columns">
          <Check checked={allowed.partisan} onChange={(partisan) => update({ partisan })}>
            Use partisan data
          </Check>
          <Check checked={allowed.racial} onChange={(racial) => update({ racial })}>
            Use racial data
          </Check>
        </div>
        {(allowed.partisan || allowed.racial) && (
          <p className="hint">
            The plan records whether such data steered it. {allowed.racial && NOT_A_LEGAL_FINDING}
          </p>
        )}
      </div>
      <CriteriaFields {...props} />
      <div className="section">
        <Check
          checked={draft.raw}
          onChange={(raw) =>
            update({ raw, spec: raw ? { ...draft.spec, objective: scaled ?? {} } : draft.spec })
          }
        >
          Enter raw weights
        </Check>
        <p className="hint">
          Sliders are relative importance. Each is scaled for this layer into a raw weight, which
          the plan stores so that the run can be repeated. Columns are chosen under{" "}
          <Link href={paths.data(layer.id)}>Data</Link>.
        </p>
      </div>
    </>
  );
}
