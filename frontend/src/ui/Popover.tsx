import { type ReactNode, useId, useRef } from "react";

const MARGIN = 4;

/**
 * A button that opens a menu or a small form. The browser closes it on Escape or a click
 * elsewhere; choosing a button or link that is a direct child closes it too.
 */
export function Popover(props: {
  face: ReactNode;
  label?: string;
  className?: string;
  children: ReactNode;
}) {
  const id = useId();
  const opener = useRef<HTMLButtonElement>(null);
  const place = ({ style }: HTMLElement) => {
    const box = opener.current?.getBoundingClientRect();
    if (!box) return;
    const below = box.top < innerHeight * 0.55;
    style.right = `${Math.max(MARGIN, innerWidth - box.right)}px`;
    style.top = below ? `${box.bottom + MARGIN}px` : "auto";
    style.bottom = below ? "auto" : `${innerHeight - box.top + MARGIN}px`;
    style.maxHeight = `${(below ? innerHeight - box.bottom : box.top) - 3 * MARGIN}px`;
  };
  return (
    <>
      <button
        ref={opener}
        type="button"
        className={props.className}
        popoverTarget={id}
        aria-label={props.label}
        title={props.label}
      >
        {props.face}
      </button>
      <div
        id={id}
        className="popover"
        popover="auto"
        onBeforeToggle={(event) => place(event.currentTarget)}
        onClick={({ target, currentTarget }) => {
          const chosen = (target as Element).closest("button, a");
          if (chosen?.parentElement === currentTarget) currentTarget.hidePopover();
        }}
      >
        {props.children}
      </div>
    </>
  );
}
