import { Lock, LockOpen } from "lucide-react";
import { IconButton } from "../ui/IconButton";

export function LockButton(props: {
  district: number;
  locks: number[];
  onLock: (district: number) => void;
}) {
  const locked = props.locks.includes(props.district);
  return (
    <IconButton
      icon={locked ? Lock : LockOpen}
      label={`Lock district ${props.district}`}
      className={locked ? "small" : "small quiet muted"}
      aria-pressed={locked}
      onClick={() => props.onLock(props.district)}
    />
  );
}
