import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import type { PlanDetail } from "../api/types";
import { paths } from "../app/paths";
import { Dialog } from "../ui/Dialog";
import { ErrorNote } from "../ui/Feedback";
import type { Editor } from "./useEditor";

interface Props {
  plan: PlanDetail;
  editor: Editor;
  editing: boolean;
  children: ReactNode;
}

function Conflict({ editor }: { editor: Editor }) {
  const [, navigate] = useLocation();
  const choice = useMutation({ mutationFn: (act: () => Promise<void>) => act() });
  const keep = async () => navigate(paths.edit(await editor.keepAsCopy()));
  return (
    <Dialog title="This plan was changed in another tab">
      <p>Your latest edits are not saved, so that they do not overwrite those changes.</p>
      <ErrorNote error={choice.error} />
      <div className="row end">
        <button className="primary" disabled={choice.isPending} onClick={() => choice.mutate(keep)}>
          Keep mine as a copy
        </button>
        <button disabled={choice.isPending} onClick={() => choice.mutate(editor.dropMine)}>
          Discard mine and load theirs
        </button>
      </div>
    </Dialog>
  );
}

/** The plan's badges, and whether its edits are saved. */
export function SaveNotice({ plan, editor, editing, children }: Props) {
  const { state, conflict } = editor;
  const words =
    state === "saved" ? editing && "Saved" : state === "saving" ? "Saving…" : "Not saved";
  return (
    <>
      <div className="row wrap">
        {children}
        {plan.used_partisan_data && <span className="badge">Used partisan data</span>}
        {plan.used_racial_data && <span className="badge">Used racial data</span>}
        {!plan.mine && <span className="badge">Read-only</span>}
        <span className="hint save-state" role="status">
          {words}
        </span>
      </div>
      {conflict && <Conflict editor={editor} />}
      {state instanceof Error && !conflict && (
        <ErrorNote error={`${state.message} Keep this page open: saving is tried again.`} />
      )}
    </>
  );
}
