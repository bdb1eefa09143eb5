import { computed, effect, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { own } from "../../../runtime/values.js";
import { matchesGlob } from "../../../template/glob.js";
import { Button, Field, Select } from "../components/controls.js";
import { choosePrompt, chosenEnv, compiled, env } from "../state/compiled.js";
import { model, route, setInputs } from "../state/inputs.js";
import { item, listing, path, tab } from "../state/session.js";

/** Real names, because the chosen model also goes into requests. Any other can be typed. */
export const USUAL_MODELS = {
  openai: "gpt-4o",
  anthropic: "claude-sonnet-4-5",
  gemini: "gemini-2.5-flash",
  ollama: "llama3.2",
};

/** No model's name has a space. */
const OTHER = " other";

const wantsComparison = signal(false);
export const secondModel = signal<string>();
export const isComparing = computed(() => wantsComparison.value && tab.value === "Preview");

/** A model that gets the override with this name or pattern. */
const modelFor = (key: string): string =>
  key.includes("*")
    ? (Object.values(USUAL_MODELS).find((name) => matchesGlob(key, name)) ?? key.replaceAll("*", ""))
    : key;

export const modelsWithVariant = computed(() =>
  Object.keys(compiled.value?.prompt.model_overrides ?? {}).map(modelFor),
);

const openVariant = computed(() => own<string>(item.value?.variants, path.value ?? ""));

/** While a variant's file is in the editor, the model is one that gets that variant. */
export function followVariantFile(): void {
  effect(() => {
    const key = openVariant.value;
    if (key === undefined) return;
    const before = model.peek();
    const chosen = modelFor(key);
    model.value = chosen;
    return () => {
      if (model.peek() === chosen) model.value = before;
    };
  });
}

function ModelPicker({ label, chosen }: { label: string; chosen: Signal<string | undefined> }): JSX.Element {
  const [isTyping, setTyping] = useState(false);
  const special = modelsWithVariant.value;
  const names = new Set([...special, ...Object.values(USUAL_MODELS), chosen.value ?? ""].filter(Boolean));
  const options = [
    { value: "", label: "Default" },
    ...[...names].map((name) => ({ value: name, label: special.includes(name) ? `${name} (variant)` : name })),
    { value: OTHER, label: "Other…" },
  ];
  const choose = (name: string): void => {
    chosen.value = name.trim() || undefined;
  };
  const startTyping = (id: string): void => {
    setTyping(true);
    setTimeout(() => document.getElementById(id)?.focus());
  };
  return (
    <Field label={label}>
      {(control) =>
        isTyping ? (
          <input
            {...control}
            placeholder="The model's name"
            spellcheck={false}
            onInput={(event) => choose(event.currentTarget.value)}
            onBlur={() => setTyping(false)}
          />
        ) : (
          <Select
            {...control}
            value={chosen.value ?? ""}
            options={options}
            onChange={(name) => (name === OTHER ? startTyping(control.id) : choose(name))}
          />
        )
      }
    </Field>
  );
}

function toggleComparison(): void {
  secondModel.value ??= [...modelsWithVariant.value, ...Object.values(USUAL_MODELS)].find(
    (name) => name !== model.value,
  );
  wantsComparison.value = !wantsComparison.value;
}

export function Pickers({ hasModel = true }: { hasModel?: boolean }): JSX.Element {
  const environments = [...new Set([...(listing.value?.environments ?? []), ...(env.value ? [env.value] : [])])];
  const routes = Object.keys(compiled.value?.extension.routes ?? {});
  const chooseEnv = (name: string): void => {
    chosenEnv.value = name;
  };
  return (
    <div class="pickers">
      {item.value?.kind === "pack" && (
        <Field label="Prompt">
          {(control) => (
            <Select
              {...control}
              value={compiled.value?.name ?? ""}
              options={Object.keys(compiled.value?.pack.prompts ?? {})}
              onChange={choosePrompt}
            />
          )}
        </Field>
      )}
      {hasModel && <ModelPicker label="Model" chosen={model} />}
      {isComparing.value && <ModelPicker label="Second model" chosen={secondModel} />}
      {environments.length > 0 && (
        <Field label="Environment">
          {(control) => <Select {...control} value={env.value ?? ""} options={environments} onChange={chooseEnv} />}
        </Field>
      )}
      {routes.length > 0 && (
        <Field label="Route">
          {(control) => (
            <Select
              {...control}
              value={route.value ?? ""}
              options={[{ value: "", label: "Default" }, ...routes]}
              onChange={(name) => setInputs({ route: name || undefined })}
            />
          )}
        </Field>
      )}
      {tab.value === "Preview" && (
        <Button
          icon="columns"
          aria-label="Compare two models"
          title="Compare two models"
          aria-pressed={isComparing.value}
          onClick={toggleComparison}
        >
          <span class="when-wide">Compare</span>
        </Button>
      )}
    </div>
  );
}
