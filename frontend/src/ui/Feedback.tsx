/** What a screen shows while it waits, when it fails and when it has nothing. */
import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { withoutOptionNames } from "./format";

export function Spinner() {
  return <LoaderCircle className="spinning" aria-hidden />;
}

export function Waiting({ children = "Loading…" }: { children?: ReactNode }) {
  return (
    <div className="empty muted" role="status">
      <span className="row">
        <Spinner /> {children}
      </span>
    </div>
  );
}

export function ErrorNote({ error }: { error: Error | string | null | undefined }) {
  if (!error) return null;
  return (
    <p className="note error" role="alert">
      {withoutOptionNames(typeof error === "string" ? error : error.message)}
    </p>
  );
}

/** Stands in for data that has not arrived. */
export function Pending({ error, children }: { error: Error | null; children?: ReactNode }) {
  if (!error) return <Waiting>{children}</Waiting>;
  return (
    <div className="empty">
      <ErrorNote error={error} />
    </div>
  );
}

export function Empty(props: { title: string; children: ReactNode; actions?: ReactNode }) {
  return (
    <div className="empty">
      <strong>{props.title}</strong>
      <p className="muted">{props.children}</p>
      {props.actions && <div className="row">{props.actions}</div>}
    </div>
  );
}
