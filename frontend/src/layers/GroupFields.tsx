import { Trash2 } from "lucide-react";
import type { Group } from "../api/types";
import { NOT_A_LEGAL_FINDING } from "../charts/PlanCharts";
import { Chips } from "../ui/Chips";
import { Check, NumberField, SelectField, TextField } from "../ui/fields";
import { IconButton } from "../ui/IconButton";
import { useLayer } from "./context";
import { asList, columnNames, groupName } from "./setup";

function OneGroup(props: { group: Group; onChange: (group: Group) => void; onRemove: () => void }) {
  const { group } = props;
  const numbers = columnNames(useLayer().layer, "number");
  const [first, ...added] = asList(group.column);
  const change = (part: Partial<Group>) => props.onChange({ ...group, ...part });
  const setColumns = (columns: string[]) =>
    change({ column: columns.length > 1 ? columns : columns[0] });
  return (
    <fieldset className="card stack" aria-label={`Group ${groupName(group)}`}>
      <div className="row bottom">
        <TextField
          label="Name"
          placeholder={groupName(group)}
          value={group.name ?? ""}
          onChange={(name) => change({ name: name || null })}
        />
        <NumberField
          label="Threshold (%)"
          required
          min={0.01}
          max={100}
          scale={100}
          value={group.threshold ?? 0.5}
          onChange={(threshold) => threshold !== null && change({ threshold })}
        />
        <IconButton icon={Trash2} label="Remove the group" onClick={props.onRemove} />
      </div>
      <div className="columns">
        <SelectField
          label="Members"
          options={numbers}
          value={first}
          onChange={(name) => setColumns([name, ...added])}
        />
        <SelectField
          label="Plus"
          none="Add…"
          options={numbers.filter((name) => name !== first && !added.includes(name))}
          value=""
          onChange={(name) => name && setColumns([first, ...added, name])}
        />
        <SelectField
          label="As a share of"
          options={numbers}
          value={asList(group.of)[0]}
          onChange={(of) => change({ of })}
        />
      </div>
      <Chips items={added} onRemove={(at) => setColumns([first, ...added.toSpliced(at, 1)])} />
      <Check checked={!!group.percent} onChange={(percent) => change({ percent })}>
        Members are given as a percentage, from 0 to 100
      </Check>
    </fieldset>
  );
}

export function GroupFields({
  groups,
  onChange,
}: {
  groups: Group[];
  onChange: (groups: Group[]) => void;
}) {
  const { layer, setup } = useLayer();
  const unused = layer.suggested.groups?.find(
    ({ column }) => !groups.some((group) => group.column === column),
  );
  return (
    <div className="section">
      <div className="row">
        <h2 className="grow">Demographic groups and coalitions</h2>
        <button
          type="button"
          onClick={() =>
            onChange([...groups, unused ?? { column: "", of: setup.columns.population }])
          }
        >
          Add a group
        </button>
      </div>
      {groups.map((group, at) => (
        <OneGroup
          key={at}
          group={group}
          onChange={(changed) => onChange(groups.with(at, changed))}
          onRemove={() => onChange(groups.toSpliced(at, 1))}
        />
      ))}
      <p className="hint">
        Votes and groups are reported in scorecards. They steer a plan only when you turn them on
        for a job. {NOT_A_LEGAL_FINDING}
      </p>
    </div>
  );
}
