import { TextField } from "../ui/fields";

export function Secret({ label, value }: { label: string; value: string }) {
  return (
    <TextField
      label={label}
      hint="Copy it now: it is shown only once."
      readOnly
      autoFocus
      value={value}
      onChange={() => undefined}
      onFocus={(event) => event.target.select()}
    />
  );
}
