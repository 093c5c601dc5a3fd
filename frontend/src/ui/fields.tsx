/** Labelled form controls, each with room for a hint and an error beside it. */
import { type InputHTMLAttributes, type ReactNode, useId, useState } from "react";
import { ErrorNote } from "./Feedback";

interface Described {
  label: string;
  hint?: ReactNode;
  error?: string;
}

interface ControlProps {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

export function Field(props: Described & { children: (control: ControlProps) => ReactNode }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{props.label}</label>
      {props.children({ id, "aria-describedby": `${id}-about`, "aria-invalid": !!props.error })}
      <div id={`${id}-about`}>
        {props.hint && <p className="hint">{props.hint}</p>}
        <ErrorNote error={props.error} />
      </div>
    </div>
  );
}

type InputProps = Omit<InputHTMLAttributes<HTMLInputElement>, "value" | "onChange">;
type Editing<Value> = Described & { value: Value; onChange: (value: Value) => void };

export function TextField({
  label,
  hint,
  error,
  onChange,
  ...input
}: Editing<string> & InputProps) {
  return (
    <Field label={label} hint={hint} error={error}>
      {(control) => (
        <input {...control} {...input} onChange={(event) => onChange(event.target.value)} />
      )}
    </Field>
  );
}

/** `scale` is what the value is multiplied by for display: 100 shows a fraction as a percentage. */
export function NumberField(props: Editing<number | null> & InputProps & { scale?: number }) {
  const { label, hint, error, value, onChange, scale = 1, ...input } = props;
  // Half-typed text such as "0.0" must not be rewritten under the cursor.
  const [typed, setTyped] = useState<string | null>(null);
  const tidy = (number: number) => Number(number.toPrecision(12));
  return (
    <Field label={label} hint={hint} error={error}>
      {(control) => (
        <input
          type="number"
          step="any"
          {...control}
          {...input}
          value={typed ?? (value === null ? "" : tidy(value * scale))}
          onBlur={() => setTyped(null)}
          onChange={({ target }) => {
            setTyped(target.value);
            onChange(target.value === "" ? null : tidy(target.valueAsNumber / scale));
          }}
        />
      )}
    </Field>
  );
}

export type Option = string | { value: string; label: string; disabled?: boolean };

/** `none` names the empty choice; without it a choice is required. */
export function SelectField(props: Editing<string> & { options: Option[]; none?: string }) {
  const options = props.options.map((option) =>
    typeof option === "string" ? { value: option, label: option } : option,
  );
  return (
    <Field label={props.label} hint={props.hint} error={props.error}>
      {(control) => (
        <select
          {...control}
          required={!props.none}
          value={props.value}
          onChange={(event) => props.onChange(event.target.value)}
        >
          {(props.none || !props.value) && <option value="">{props.none ?? "Choose…"}</option>}
          {options.map(({ value, label, disabled }) => (
            <option key={value} value={value} disabled={disabled}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function FileField(props: Described & { onChange: (files: File[]) => void }) {
  return (
    <Field label={props.label} hint={props.hint} error={props.error}>
      {(control) => (
        <input
          {...control}
          type="file"
          multiple
          required
          onChange={(event) => props.onChange([...(event.target.files ?? [])])}
        />
      )}
    </Field>
  );
}

export function Check(props: {
  checked: boolean;
  onChange: (checked: boolean) => void;
  disabled?: boolean;
  children: ReactNode;
}) {
  return (
    <label className="check">
      <input
        type="checkbox"
        checked={props.checked}
        disabled={props.disabled}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      <span>{props.children}</span>
    </label>
  );
}
