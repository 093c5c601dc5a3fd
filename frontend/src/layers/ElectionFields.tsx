import { Trash2 } from "lucide-react";
import type { LayerSetup } from "../api/types";
import { SelectField } from "../ui/fields";
import { IconButton } from "../ui/IconButton";
import { useLayer } from "./context";
import { columnNames } from "./setup";

type Pair = string[];

/** What two vote columns have in common, such as PRES20 for PRES20D and PRES20R. */
function electionName([first, second]: Pair): string {
  const shared = first.slice(
    0,
    [...first].findIndex((letter, at) => letter !== second[at]),
  );
  const stem = shared.replace(/[\s_.-]+$/, "");
  return stem.length > 1 ? stem : `${first} and ${second}`;
}

export function ElectionFields({
  setup,
  onChange,
}: {
  setup: LayerSetup;
  onChange: (setup: LayerSetup) => void;
}) {
  const { layer } = useLayer();
  const numbers = columnNames(layer, "number");
  const { votes } = setup.columns;
  const pairs = [...(votes ? [votes] : []), ...(setup.elections ?? []).map((each) => each.votes)];
  const set = ([main, ...more]: Pair[]) =>
    onChange({
      ...setup,
      columns: { ...setup.columns, votes: main ?? null },
      elections: more.map((pair) => ({ name: electionName(pair), votes: pair })),
    });
  const unused = layer.suggested.elections?.find(
    ([first]) => !pairs.some((pair) => pair[0] === first),
  );
  return (
    <div className="section">
      <div className="row">
        <h2 className="grow">Elections</h2>
        <button type="button" onClick={() => set([...pairs, unused ?? ["", ""]])}>
          Add an election
        </button>
      </div>
      {pairs.map((pair, at) => (
        <div key={at} className="row bottom" role="group" aria-label={`Election ${at + 1}`}>
          {["First party’s votes", "Second party’s votes"].map((label, party) => (
            <SelectField
              key={label}
              label={label}
              options={numbers}
              value={pair[party]}
              onChange={(column) => set(pairs.with(at, pair.with(party, column)))}
            />
          ))}
          <IconButton
            icon={Trash2}
            label="Remove the election"
            onClick={() => set(pairs.toSpliced(at, 1))}
          />
        </div>
      ))}
      {pairs.length > 1 && <p className="hint">Partisan criteria use the first; all are scored.</p>}
    </div>
  );
}
