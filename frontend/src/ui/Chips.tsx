import { X } from "lucide-react";
import { IconButton } from "./IconButton";

/** Short items, each with a button that removes it. */
export function Chips({ items, onRemove }: { items: string[]; onRemove: (at: number) => void }) {
  if (!items.length) return null;
  return (
    <ul className="chips">
      {items.map((item, at) => (
        <li key={at}>
          <span className="truncated">{item}</span>
          <IconButton
            icon={X}
            label={`Remove ${item}`}
            className="quiet small"
            onClick={() => onRemove(at)}
          />
        </li>
      ))}
    </ul>
  );
}
