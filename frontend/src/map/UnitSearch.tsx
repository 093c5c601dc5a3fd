import { type KeyboardEvent, useId, useMemo, useState } from "react";
import { useUnits } from "../layers/context";

const MOST_MATCHES = 8;

const plain = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Finds a unit by a part of its name or id. Whole matches come first. */
export function UnitSearch({ label, onFound }: { label: string; onFound: (unit: number) => void }) {
  const { ids, names, nameOf } = useUnits();
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const list = useId();
  const open = text.trim() !== "";
  const keys = useMemo(
    () => (open ? ids.map((id, unit) => plain(`\n${id}\n${names?.[unit] ?? ""}\n`)) : []),
    [open, ids, names],
  );
  const matches = useMemo(() => {
    const wanted = plain(text.trim());
    const found = new Set<number>();
    for (const pattern of [`\n${wanted}\n`, `\n${wanted}`, wanted]) {
      for (let unit = 0; unit < keys.length && found.size < MOST_MATCHES; unit++) {
        if (keys[unit].includes(pattern)) found.add(unit);
      }
    }
    return [...found];
  }, [keys, text]);
  const choose = (unit: number) => {
    setText("");
    onFound(unit);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key];
    if (step && matches.length) setActive((active + step) % matches.length);
    else if (event.key === "Escape") setText("");
    else if (event.key !== "Enter") return;
    else if (active < matches.length) choose(matches[active]);
    event.preventDefault();
  };
  return (
    <div className="map-search">
      <input
        role="combobox"
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={open}
        aria-controls={list}
        aria-activedescendant={matches.length ? list + active : undefined}
        placeholder={label}
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          setActive(0);
        }}
        onKeyDown={onKeyDown}
        onBlur={() => setText("")}
      />
      <ul id={list} className="popover" role="listbox" aria-label="Matching units" hidden={!open}>
        {matches.map((unit, at) => (
          <li
            key={unit}
            id={list + at}
            role="option"
            className="truncated"
            aria-selected={at === active}
            onMouseDown={() => choose(unit)}
          >
            {nameOf(unit)} {names && <span className="hint">{ids[unit]}</span>}
          </li>
        ))}
        {!matches.length && (
          <li role="option" aria-selected={false} aria-disabled className="muted">
            No unit has that name or id.
          </li>
        )}
      </ul>
    </div>
  );
}
