import { useEffect } from "react";

/** A view's heading, which also names the browser's tab and its entry in the history. */
export function Heading({ children }: { children: string }) {
  useEffect(() => {
    document.title = `${children} · Demarca`;
  }, [children]);
  return <h1 className="grow">{children}</h1>;
}
