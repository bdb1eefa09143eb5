import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Generation, OutputPolicySpec } from "../../../../format/index.js";
import { unresolvable } from "../../../../sections/tokens.js";
import { Button, Field, IconButton, Select } from "../../components/controls.js";
import { ListField, NumberField, replaced, TextField } from "../forms.js";
import { type Sections, tokensOf, unlessBlank } from "./edits.js";
import { Move } from "./naming.js";

export function OrderEditor(props: { order: string[]; sections: Sections; onChange(order: string[]): void }) {
  const { order, sections, onChange } = props;
  const [chosen, choose] = useState<string>();
  const tokens = tokensOf(sections);
  const next = tokens.find((token) => token === chosen) ?? tokens.find((token) => !order.includes(token)) ?? tokens[0];
  return (
    <div class="stack">
      <ol class="order">
        {order.map((token, index) => {
          const unknown = unresolvable(token, sections);
          return (
            <li key={index}>
              <div class="line">
                <input
                  class="mono"
                  aria-label={`Part ${index + 1}`}
                  aria-invalid={unknown !== undefined}
                  value={token}
                  onInput={(event) => onChange(replaced(order, index, event.currentTarget.value))}
                />
                <Move name={token} list={order} index={index} onChange={onChange} />
                <IconButton
                  icon="close"
                  label={`Remove ${token}`}
                  onClick={() => onChange(order.toSpliced(index, 1))}
                />
              </div>
              {unknown && <p class="field-note error-text">There is no "{unknown.name}", so this part stays empty.</p>}
            </li>
          );
        })}
      </ol>
      <div class="line">
        <Select aria-label="Part to add" value={next ?? ""} options={tokens} onChange={choose} />
        <Button icon="plus" aria-label="Add part" onClick={() => next && onChange([...order, next])}>
          Add
        </Button>
      </div>
    </div>
  );
}

interface Editor<Value> {
  value: Value | undefined;
  onChange(value: Value | undefined): void;
}

const POLICY_LISTS = [
  ["strip_prefixes", "Openings to remove"],
  ["strip_patterns", "Patterns to remove"],
  ["forbidden_substrings", "Forbidden text"],
  ["forbidden_patterns", "Forbidden patterns"],
  ["require_patterns", "Required patterns"],
] as const;

export function PolicyEditor({ value = {}, onChange }: Editor<OutputPolicySpec>): JSX.Element {
  const set = (fields: OutputPolicySpec): void => onChange(unlessBlank({ ...value, ...fields }));
  const length = { isWhole: true, min: 0 };
  return (
    <>
      <div class="field-grid">
        <NumberField
          label="Fewest characters"
          {...length}
          value={value.min_length}
          onChange={(min_length) => set({ min_length })}
        />
        <NumberField
          label="Most characters"
          {...length}
          value={value.max_length}
          onChange={(max_length) => set({ max_length })}
        />
        <Field label="Runs of spaces">
          {(control) => (
            <Select
              {...control}
              value={
                value.collapse_whitespace === undefined ? "Not set" : value.collapse_whitespace ? "Collapse" : "Keep"
              }
              options={["Not set", "Collapse", "Keep"]}
              onChange={(choice) =>
                set({ collapse_whitespace: choice === "Not set" ? undefined : choice === "Collapse" })
              }
            />
          )}
        </Field>
        <TextField
          label="Text to append"
          value={value.append_suffix ?? ""}
          onChange={(text) => set({ append_suffix: text || undefined })}
        />
      </div>
      {POLICY_LISTS.map(([field, label]) => (
        <ListField
          key={field}
          label={label}
          placeholder={field.endsWith("patterns") ? "Add a regular expression…" : undefined}
          value={value[field] ?? []}
          onChange={(list) => set({ [field]: unlessBlank(list) })}
        />
      ))}
    </>
  );
}

const NUMBERS = [
  ["temperature", { label: "Temperature", min: 0 }],
  ["max_tokens", { label: "Most tokens", min: 1, isWhole: true }],
  ["top_p", { label: "Top p", min: 0, max: 1 }],
  ["top_k", { label: "Top k", min: 0, isWhole: true }],
  ["retries", { label: "Attempts", min: 0, isWhole: true }],
] as const;

export function GenerationEditor({ value = {}, onChange }: Editor<Generation>): JSX.Element {
  const set = (fields: Generation): void => onChange(unlessBlank({ ...value, ...fields }));
  return (
    <div class="field-grid">
      <TextField
        label="Default model"
        value={value.model ?? ""}
        onChange={(text) => set({ model: text || undefined })}
      />
      {NUMBERS.map(([field, limits]) => (
        <NumberField key={field} {...limits} value={value[field]} onChange={(number) => set({ [field]: number })} />
      ))}
    </div>
  );
}
