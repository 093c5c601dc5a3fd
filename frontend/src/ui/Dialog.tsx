import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect, useId, useRef } from "react";
import { createPortal } from "react-dom";
import { ErrorNote, Spinner } from "./Feedback";
import { submitting } from "./submitting";

interface DialogProps {
  title: string;
  /** Without it, only one of the dialog's own choices ends it. */
  onClose?: () => void;
  children: ReactNode;
}

/** A modal dialog. The browser traps the focus, closes it on Escape and hands the focus back. */
export function Dialog({ title, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return createPortal(
    <dialog
      ref={dialog}
      aria-labelledby={heading}
      onClose={onClose ?? (() => dialog.current?.showModal())}
    >
      <div className="stack">
        <h2 id={heading}>{title}</h2>
        {children}
      </div>
    </dialog>,
    document.body,
  );
}

export function CloseButton({ children = "Close" }: { children?: string }) {
  return (
    <button type="button" onClick={(event) => event.currentTarget.closest("dialog")?.close()}>
      {children}
    </button>
  );
}

/** A dialog that does one thing. It closes once that is done, and stays open to show an error. */
export function ActionDialog(
  props: DialogProps & { verb: string; danger?: boolean; action: () => Promise<unknown> },
) {
  const form = useRef<HTMLFormElement>(null);
  const run = useMutation({
    mutationFn: props.action,
    onSuccess: () => form.current?.closest("dialog")?.close(),
  });
  return (
    <Dialog title={props.title} onClose={props.onClose}>
      <form ref={form} className="stack" onSubmit={submitting(() => run.mutate())}>
        {props.children}
        <ErrorNote error={run.error} />
        <div className="row end">
          <CloseButton>Cancel</CloseButton>
          <button className={props.danger ? "danger" : "primary"} disabled={run.isPending}>
            {run.isPending && <Spinner />}
            {props.verb}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
