import type { SyntheticEvent } from "react";

/** A form's submit handler. It stops there, as a dialog's form may be a child of another. */
export function submitting(act: () => void) {
  return (event: SyntheticEvent) => {
    event.preventDefault();
    event.stopPropagation();
    act();
  };
}
