import {
  BoxSelect,
  Eraser,
  Hand,
  Keyboard,
  type LucideIcon,
  PaintBucket,
  Paintbrush,
  Pipette,
  Redo2,
  Undo2,
} from "lucide-react";
import { Facts } from "../ui/Facts";
import { IconButton } from "../ui/IconButton";
import { Popover } from "../ui/Popover";
import { redo, undo } from "./history";
import type { Editor } from "./useEditor";
import { LARGEST_BRUSH, type Painting, TOOL_KEYS, type ToolName } from "./usePainting";

const TOOLS: [ToolName, string, LucideIcon][] = [
  ["move", "Move the map", Hand],
  ["brush", "Brush", Paintbrush],
  ["box", "Box", BoxSelect],
  ["region", "Whole county or region", PaintBucket],
  ["eraser", "Eraser", Eraser],
  ["pick", "Pick a district from the map", Pipette],
];

const SHORTCUTS = [
  ...TOOLS.map(([name, label]) => [TOOL_KEYS[name].toUpperCase(), label]),
  ["1, 2, …", "Choose a district"],
  ["L", "Lock or unlock it"],
  ["[ ]", "Brush size"],
  ["Ctrl+Z", "Undo"],
  ["Ctrl+Y", "Redo"],
  ["Shift+drag", "Move the map"],
  ["Arrows, +, −", "Move the focused map"],
  ["Enter", "Paint at its centre"],
];

export function Toolbar({ editor, painting }: { editor: Editor; painting: Painting }) {
  const { done, open, undone } = editor.history;
  const shortcuts = (
    <div className="stack">
      <Facts facts={SHORTCUTS.map(([keys, effect]) => [keys, effect])} />
    </div>
  );
  return (
    <>
      <div className="segments" role="group" aria-label="Tools">
        {TOOLS.map(([name, label, icon]) => (
          <IconButton
            key={name}
            icon={icon}
            label={label}
            shortcut={TOOL_KEYS[name].toUpperCase()}
            aria-pressed={painting.name === name}
            disabled={name === "region" && !painting.hasRegions}
            onClick={() => painting.setName(name)}
          />
        ))}
      </div>
      <label className="row hint">
        Size
        <input
          type="range"
          className="brush-size"
          aria-label="Brush size"
          max={LARGEST_BRUSH}
          disabled={painting.name !== "brush" && painting.name !== "eraser"}
          value={painting.radius}
          onChange={(event) => painting.setRadius(event.target.valueAsNumber)}
        />
      </label>
      <div className="segments">
        <IconButton
          icon={Undo2}
          label="Undo"
          shortcut="Ctrl+Z"
          disabled={!done.length && !open.size}
          onClick={() => editor.change(undo)}
        />
        <IconButton
          icon={Redo2}
          label="Redo"
          shortcut="Ctrl+Y"
          disabled={!undone.length}
          onClick={() => editor.change(redo)}
        />
      </div>
      <Popover face={<Keyboard aria-hidden />} label="Keyboard shortcuts" className="icon quiet">
        {shortcuts}
      </Popover>
      {editor.locks.includes(painting.district) && (
        <span className="badge warn">District {painting.district} is locked</span>
      )}
    </>
  );
}
