import type { LegendEntry } from "../colour/shading";

export function Swatch({ colour, line, mark }: Omit<LegendEntry, "label">) {
  if (line) return <span style={{ width: 16, borderTop: `2px ${line} ${colour}` }} />;
  if (mark) return <span className="mark" style={{ color: colour }} data-mark={mark} aria-hidden />;
  return <span className="swatch" style={{ background: colour }} />;
}

export function Legend({ entries }: { entries: LegendEntry[] }) {
  return (
    <ul className="key">
      {entries.map((entry, at) => (
        <li key={at}>
          <Swatch {...entry} />
          <span className="truncated">{entry.label}</span>
        </li>
      ))}
    </ul>
  );
}
