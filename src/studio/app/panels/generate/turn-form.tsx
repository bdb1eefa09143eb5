import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Button } from "../../components/controls.js";
import { compiled } from "../../state/compiled.js";
import { inputs, setInputs } from "../../state/inputs.js";
import { shownRun } from "../../state/playground.js";
import { TextField } from "../forms.js";
import { obstacle } from "./conversation.js";

/** A form's text, which is kept with the item's inputs so that it outlives a change of tab and a reload. */
export interface Unsent {
  text?: string;
  set(text: string | undefined): void;
}

/** `place` tells the forms of one column of the shown run apart. */
export function unsentAt(column: number, place: string): Unsent {
  const key = `${shownRun.value?.number} ${column} ${place}`;
  return {
    text: inputs.value.unsent?.[key],
    set(text) {
      const { [key]: _old, ...others } = inputs.value.unsent ?? {};
      setInputs({ unsent: text === undefined ? others : { ...others, [key]: text } });
    },
  };
}

interface Props {
  label: string;
  hint?: ComponentChildren;
  action: string;
  unsent: Unsent;
  /** Gives whether the text was taken. */
  onSubmit(text: string): boolean;
  canCancel?: boolean;
}

export function TurnForm({ label, hint, action, unsent, onSubmit, canCancel }: Props): JSX.Element {
  const { text = "" } = unsent;
  const form = useRef<HTMLFormElement>(null);
  // A call that arrives must not take the focus from the editor.
  useEffect(() => void (canCancel && form.current?.querySelector("textarea")?.focus()), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (onSubmit(text)) unsent.set(undefined);
  };
  return (
    <form ref={form} class="turn-form" onSubmit={submit}>
      <TextField label={label} hint={hint} isLong isRequired value={text} onChange={unsent.set} />
      <div class="actions">
        {canCancel && <Button onClick={() => unsent.set(undefined)}>Cancel</Button>}
        <Button type="submit" tone="primary" disabled={!!obstacle.value || !compiled.value}>
          {action}
        </Button>
      </div>
    </form>
  );
}
