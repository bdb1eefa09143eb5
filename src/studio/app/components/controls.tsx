import type { ComponentChildren, ComponentProps, JSX } from "preact";
import { useId } from "preact/hooks";
import { notify, report } from "../state/notices.js";
import { Icon, type IconName } from "./icon.js";

type ButtonProps = ComponentProps<"button"> & { tone?: "primary" | "quiet" | "danger"; icon?: IconName };

export const Button = ({ tone, icon, children, ...rest }: ButtonProps): JSX.Element => (
  <button type="button" class={`button ${tone ?? ""}`} {...rest}>
    {icon && <Icon name={icon} />}
    {children}
  </button>
);

export const IconButton = ({ label, ...rest }: ButtonProps & { icon: IconName; label: string }): JSX.Element => (
  <Button class="button quiet square" aria-label={label} title={label} {...rest} />
);

export function CopyButton({
  text,
  label = "Copy",
  isIcon,
}: {
  text: string;
  label?: string;
  isIcon?: boolean;
}): JSX.Element {
  const copy = async (): Promise<void> => {
    if (!isSecureContext) throw new Error("The browser lets a page copy only over HTTPS. Select the text instead.");
    await navigator.clipboard.writeText(text);
    notify("Copied");
  };
  if (isIcon) return <IconButton icon="copy" label={label} onClick={() => copy().catch(report)} />;
  return (
    <Button icon="copy" onClick={() => copy().catch(report)}>
      {label}
    </Button>
  );
}

interface FieldProps {
  label: string;
  hint?: ComponentChildren;
  error?: string;
  /** Gets the attributes that tie the control to its label, hint and error. */
  children(control: { id: string; "aria-describedby"?: string; "aria-invalid"?: boolean }): ComponentChildren;
}

export function Field({ label, hint, error, children }: FieldProps): JSX.Element {
  const id = useId();
  const note = error ?? hint;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, "aria-describedby": note ? `${id}-note` : undefined, "aria-invalid": error !== undefined })}
      {note && (
        <p id={`${id}-note`} class={error ? "field-note error-text" : "field-note"}>
          {note}
        </p>
      )}
    </div>
  );
}

interface Choices<Value extends string> {
  value: Value;
  options: readonly (Value | { value: Value; label: string })[];
  onChange(value: NoInfer<Value>): void;
}

const labelled = <Value extends string>(options: Choices<Value>["options"]) =>
  options.map((option) => (typeof option === "string" ? { value: option, label: option } : option));

type SelectProps<Value extends string> = Choices<Value> &
  Omit<ComponentProps<"select">, keyof Choices<Value> | "role" | "size" | "multiple">;

export function Select<Value extends string>({ options, onChange, ...rest }: SelectProps<Value>): JSX.Element {
  return (
    <select {...rest} onChange={(event) => onChange(event.currentTarget.value as Value)}>
      {labelled(options).map(({ value, label }) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

/** A few choices in a row. They are radio buttons, so the arrow keys work. */
export function Segmented<Value extends string>(props: Choices<Value> & { label: string }): JSX.Element {
  const name = useId();
  return (
    <div class="segmented" role="radiogroup" aria-label={props.label}>
      {labelled(props.options).map(({ value, label }) => (
        <label key={value}>
          <input type="radio" name={name} checked={value === props.value} onChange={() => props.onChange(value)} />
          {label}
        </label>
      ))}
    </div>
  );
}
