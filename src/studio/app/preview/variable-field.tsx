import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { isRecord, own, print } from "../../../runtime/values.js";
import type { Variable } from "../../../runtime/variables.js";
import { Select } from "../components/controls.js";
import { inputs } from "../state/inputs.js";
import { isJson, problemOf, readValue, setUnreadable, setVariable } from "./values.js";

/** A value of the schema's shape, to start from. */
function sampleOf(schema: unknown, name: string): unknown {
  const [choices, type, properties] = ["enum", "type", "properties"].map((key) => own(schema, key));
  if (Array.isArray(choices)) return choices[0];
  if (type === "array") return [sampleOf(own(schema, "items"), name)];
  if (type === "number" || type === "integer") return 1;
  if (type === "boolean") return false;
  if (type !== "object") return name;
  const entries = Object.entries(isRecord(properties) ? properties : {});
  return Object.fromEntries(entries.map(([key, inner]) => [key, sampleOf(inner, key)]));
}

export function VariableField({ variable }: { variable: Variable }): JSX.Element {
  const value = own(inputs.value.state.vars, variable.name);
  const onChange = (next: unknown): void => setVariable(variable.name, next);
  const id = useId();
  /** The text as it was typed, with the value that was in force after it. */
  const [draft, setDraft] = useState<{ text: string; value: unknown }>();
  const typed =
    own<string>(inputs.value.unreadable, variable.name) ?? (draft?.value === value ? draft?.text : undefined);
  const { name, type, description, schema } = variable;
  const fallback = variable.default ?? variable.example;
  const choices = variable.validation?.enum ?? variable.choices;
  const problem = problemOf(variable);
  const control = { id, title: description, "aria-invalid": problem !== undefined, "aria-describedby": `${id}-note` };

  function take(text: string): void {
    try {
      const next = readValue(text, variable);
      setDraft({ text, value: next });
      onChange(next);
    } catch {
      // `problemOf` reads it again, and says why.
      setDraft(undefined);
      setUnreadable(name, text);
    }
  }

  function input(): JSX.Element {
    if (choices) {
      const position = choices.findIndex((choice) => print(choice) === print(value ?? fallback));
      const options = choices.map((choice, index) => ({ value: `${index}`, label: print(choice) }));
      if (position < 0 || fallback === undefined) options.unshift({ value: "-1", label: "Not set" });
      return (
        <Select
          {...control}
          value={`${position}`}
          options={options}
          onChange={(index) => onChange(choices[Number(index)])}
        />
      );
    }
    if (type === "boolean") {
      const isChecked = (value ?? fallback) === true;
      return <input {...control} type="checkbox" checked={isChecked} onChange={() => onChange(!isChecked)} />;
    }
    const hint = variable.required ? "Required" : "Optional";
    return (
      <textarea
        {...control}
        class={isJson(variable) ? "mono" : undefined}
        rows={1}
        spellcheck={false}
        inputMode={type === "number" ? "decimal" : undefined}
        placeholder={
          print(fallback) || (type === "string" ? hint : `${hint} ${isJson(variable) ? "JSON " : ""}${type}`)
        }
        value={typed ?? print(value)}
        onInput={(event) => take(event.currentTarget.value)}
      />
    );
  }

  const sample = isJson(variable) && value === undefined && !typed && (fallback ?? (schema && sampleOf(schema, name)));
  return (
    <div class="variable">
      <label for={id} class="truncate" title={description ?? name}>
        {name}
      </label>
      <div class="variable-control">
        {input()}
        {sample && (
          <button
            type="button"
            class="link"
            aria-label={`Fill in ${name}`}
            onClick={() => take(JSON.stringify(sample, null, 1).replace(/\n */g, " "))}
          >
            Fill in
          </button>
        )}
      </div>
      <p id={`${id}-note`} class={problem ? "field-note error-text" : "field-note variable-about"}>
        {problem ?? description}
      </p>
    </div>
  );
}
