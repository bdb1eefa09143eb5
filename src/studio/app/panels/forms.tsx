import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../../runtime/error.js";
import { Button, Field, IconButton } from "../components/controls.js";
import { Dialog, Notice } from "../components/layout.js";

interface Control<Value> {
  label: string;
  value: Value;
  hint?: ComponentChildren;
  placeholder?: string;
  onChange(value: Value): void;
}

export const replaced = <T,>(list: readonly T[], index: number, value: T): T[] => list.toSpliced(index, 1, value);

export function TextField(props: Control<string> & { isLong?: boolean; isRequired?: boolean }): JSX.Element {
  const shared = {
    value: props.value,
    placeholder: props.placeholder,
    required: props.isRequired,
    onInput: (event: { currentTarget: { value: string } }) => props.onChange(event.currentTarget.value),
  };
  return (
    <Field label={props.label} hint={props.hint}>
      {(control) => (props.isLong ? <textarea {...control} {...shared} /> : <input {...control} {...shared} />)}
    </Field>
  );
}

/** Passes on only a number that is in range, or nothing for an empty field. */
export function NumberField(
  props: Control<number | undefined> & { min?: number; max?: number; isWhole?: boolean },
): JSX.Element {
  const [typed, setTyped] = useState<{ text: string; error?: string }>();
  return (
    <Field label={props.label} hint={props.hint} error={typed?.error}>
      {(control) => (
        <input
          {...control}
          type="number"
          min={props.min}
          max={props.max ?? Number.MAX_SAFE_INTEGER}
          step={props.isWhole ? 1 : "any"}
          placeholder={props.placeholder}
          value={typed?.text ?? props.value ?? ""}
          onBlur={() => setTyped(undefined)}
          onInput={({ currentTarget: { value, validationMessage } }) => {
            setTyped({ text: value, error: validationMessage || undefined });
            if (!validationMessage) props.onChange(value === "" ? undefined : Number(value));
          }}
        />
      )}
    </Field>
  );
}

export const Check = ({ label, value, onChange }: Control<boolean>): JSX.Element => (
  <label class="check">
    <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
    {label}
  </label>
);

/** Any number of some options. */
export const Checks = ({ label, value, options, onChange }: Control<string[]> & { options: string[] }): JSX.Element => (
  <fieldset class="fields row">
    <legend>{label}</legend>
    {options.map((option) => (
      <Check
        key={option}
        label={option}
        value={value.includes(option)}
        onChange={(isOn) => onChange(options.filter((each) => (each === option ? isOn : value.includes(each))))}
      />
    ))}
  </fieldset>
);

/** A list of texts. Its last row is blank, and typing there adds an entry. */
export const ListField = ({ label, value, placeholder = "Add…", onChange }: Control<string[]>): JSX.Element => (
  <fieldset class="fields">
    <legend>{label}</legend>
    {[...value, ""].map((entry, index) => (
      <div class="line" key={index}>
        <textarea
          rows={1}
          aria-label={`${label} ${index + 1}`}
          placeholder={placeholder}
          value={entry}
          onInput={({ currentTarget: { value: typed } }) =>
            onChange(typed === "" && index === value.length - 1 ? value.slice(0, -1) : replaced(value, index, typed))
          }
        />
        {index < value.length && (
          <IconButton
            icon="close"
            label={`Remove ${label} ${index + 1}`}
            onClick={() => onChange(value.toSpliced(index, 1))}
          />
        )}
      </div>
    ))}
  </fieldset>
);

interface DialogFormProps {
  /** The label of the button that submits. */
  action: string;
  isDangerous?: boolean;
  /** Whether it cannot be submitted yet. */
  isBlocked?: boolean;
  /** Stands beside the buttons. */
  note?: string | false;
  children: ComponentChildren;
  /** The dialog closes when this succeeds, and shows what it throws. */
  onSubmit(): Promise<unknown>;
  /** Follows a success, in place of closing. */
  onDone?(): void;
  onClose(): void;
}

export function DialogForm(props: DialogFormProps): JSX.Element {
  const { action, isDangerous, isBlocked, note, children, onSubmit, onClose, onDone = onClose } = props;
  const [{ isBusy, failure }, setStatus] = useState<{ isBusy?: boolean; failure?: string }>({});
  const submit = (event: Event): void => {
    event.preventDefault();
    if (isBusy || isBlocked) return;
    setStatus({ isBusy: true });
    onSubmit().then(onDone, (error: unknown) => setStatus({ failure: messageOf(error) }));
  };
  return (
    <form class="stack" onSubmit={submit}>
      {children}
      {failure && <Notice tone="error">{failure}</Notice>}
      <div class="actions">
        {note && <span class="muted">{note}</span>}
        <Button onClick={onClose}>Cancel</Button>
        <Button type="submit" tone={isDangerous ? "danger" : "primary"} disabled={isBlocked} aria-disabled={isBusy}>
          {action}
        </Button>
      </div>
    </form>
  );
}

export const FormDialog = ({
  title,
  isWide,
  ...form
}: DialogFormProps & { title: string; isWide?: boolean }): JSX.Element => (
  <Dialog title={title} isWide={isWide} onClose={form.onClose}>
    <DialogForm {...form} />
  </Dialog>
);
