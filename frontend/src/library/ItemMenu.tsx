import { Ellipsis } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ShareDialog, type Shared } from "../accounts/ShareDialog";
import { useSession } from "../app/session";
import { ActionDialog } from "../ui/Dialog";
import { Field, TextField } from "../ui/fields";
import { Popover } from "../ui/Popover";

const LONGEST_NAME = 200;

interface Props {
  item: { name: string; notes: string; mine?: boolean };
  noun: "layer" | "plan" | "job";
  annotate: (change: { name: string; notes: string }) => Promise<unknown>;
  duplicate?: (name: string) => Promise<unknown>;
  remove: () => Promise<unknown>;
  /** What else a deletion does. */
  consequence?: string;
  share?: Shared;
  children?: ReactNode;
}

type DialogProps = Props & { onClose: () => void };

function NameField(props: { value: string; onChange: (name: string) => void }) {
  return <TextField label="Name" required maxLength={LONGEST_NAME} {...props} />;
}

function AnnotateDialog({ item, annotate, onClose }: DialogProps) {
  const [name, setName] = useState(item.name);
  const [notes, setNotes] = useState(item.notes);
  const save = () => annotate({ name, notes });
  return (
    <ActionDialog title="Name and notes" verb="Save" action={save} onClose={onClose}>
      <NameField value={name} onChange={setName} />
      <Field label="Notes">
        {(control) => (
          <textarea
            {...control}
            rows={5}
            value={notes}
            onChange={(event) => setNotes(event.target.value)}
          />
        )}
      </Field>
    </ActionDialog>
  );
}

function DuplicateDialog({ item, noun, duplicate, onClose }: DialogProps) {
  const [name, setName] = useState(`${item.name} (copy)`.slice(0, LONGEST_NAME));
  const act = async () => duplicate?.(name);
  return (
    <ActionDialog title={`Duplicate the ${noun}`} verb="Duplicate" action={act} onClose={onClose}>
      <NameField value={name} onChange={setName} />
    </ActionDialog>
  );
}

/** What can be done with any layer, plan or job. */
export function ItemMenu(props: Props) {
  const { item, noun, share } = props;
  const { user, accounts_enabled } = useSession();
  const [dialog, setDialog] = useState<"annotate" | "duplicate" | "share" | "delete" | null>(null);
  const close = () => setDialog(null);
  const mine = item.mine ?? true;
  if (!user) return null;
  return (
    <>
      <Popover
        face={<Ellipsis aria-hidden />}
        label={`Actions for ${item.name}`}
        className="icon quiet"
      >
        {mine && <button onClick={() => setDialog("annotate")}>Name and notes</button>}
        {props.duplicate && <button onClick={() => setDialog("duplicate")}>Duplicate</button>}
        {mine && share && accounts_enabled && (
          <button onClick={() => setDialog("share")}>Share</button>
        )}
        {props.children}
        {mine && <button onClick={() => setDialog("delete")}>Delete</button>}
      </Popover>
      {dialog === "annotate" && <AnnotateDialog {...props} onClose={close} />}
      {dialog === "duplicate" && <DuplicateDialog {...props} onClose={close} />}
      {dialog === "share" && share && <ShareDialog name={item.name} what={share} onClose={close} />}
      {dialog === "delete" && (
        <ActionDialog
          title={`Delete the ${noun} ${item.name}?`}
          verb="Delete"
          danger
          action={props.remove}
          onClose={close}
        >
          <p>{props.consequence} This cannot be undone.</p>
        </ActionDialog>
      )}
    </>
  );
}
