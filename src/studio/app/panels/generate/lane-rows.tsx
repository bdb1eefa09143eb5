import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import type { VersionSummary } from "../../../../client/api.js";
import type { Prices } from "../../../../evaluate/tests/types.js";
import { print } from "../../../../runtime/values.js";
import type { ChangedSettings } from "../../../api.js";
import { Button, Field, IconButton, Select } from "../../components/controls.js";
import { Dialog } from "../../components/layout.js";
import { modelsWithVariant, USUAL_MODELS } from "../../preview/pickers.js";
import { changePlayground, type Lane, playground, runs } from "../../state/playground.js";
import { project } from "../../state/session.js";
import { NumberField } from "../forms.js";
import { removeLane } from "./conversation.js";
import {
  asksForModel,
  changeLane,
  lacksModel,
  lanes,
  MOST_LANES,
  modelOf,
  pricesOf,
  providerOf,
  setLanes,
  settingsFor,
  versionOf,
} from "./lanes.js";
import { usePublishedVersions, VersionPicker } from "./version-picker.js";

const NUMBERS = [
  { name: "temperature", min: 0, max: 2 },
  { name: "max_tokens", min: 1, isWhole: true },
  { name: "top_p", min: 0, max: 1 },
  { name: "seed", isWhole: true },
] as const;
const EFFORTS = ["none", "low", "medium", "high"] as const;

function PriceFields({ model }: { model: string }): JSX.Element {
  const [typed, setTyped] = useState<Partial<Prices>>(pricesOf(model) ?? []);
  const set = (input: number | undefined, output: number | undefined): void => {
    setTyped([input, output]);
    const prices = Object.entries(playground.value.prices).filter(([name]) => name !== model);
    if (input !== undefined && output !== undefined) prices.push([model, [input, output]]);
    changePlayground({ prices: Object.fromEntries(prices) });
  };
  const [input, output] = typed;
  return (
    <fieldset class="fields">
      <legend>The price of {model}, in dollars for a million tokens</legend>
      <div class="field-grid">
        <NumberField label="Input price" min={0} value={input} onChange={(price) => set(price, output)} />
        <NumberField label="Output price" min={0} value={output} onChange={(price) => set(input, price)} />
      </div>
    </fieldset>
  );
}

function SettingFields({ lane, index }: { lane: Lane; index: number }): JSX.Element {
  const own = settingsFor(lane);
  const set = (changes: ChangedSettings): void => changeLane(index, { settings: { ...lane.settings, ...changes } });
  return (
    <>
      <p class="muted">These hold for this column's next answers. An empty field keeps the prompt's own setting.</p>
      <div class="field-grid">
        {NUMBERS.map(({ name, ...range }) => (
          <NumberField
            key={name}
            {...range}
            label={name}
            placeholder={print(own[name])}
            value={lane.settings?.[name]}
            onChange={(value) => set({ [name]: value })}
          />
        ))}
        <Field label="reasoning">
          {(control) => (
            <Select
              {...control}
              value={print(lane.settings?.reasoning)}
              options={[{ value: "", label: "The prompt's" }, ...EFFORTS]}
              onChange={(chosen) => set({ reasoning: EFFORTS.find((effort) => effort === chosen) })}
            />
          )}
        </Field>
      </div>
    </>
  );
}

function suggestedModels(provider: string): string[] {
  const asked = runs.value.flatMap(({ threads }) =>
    threads
      .flat()
      .flatMap((turn) => (turn.role === "assistant" && turn.lane.provider === provider && turn.lane.model) || []),
  );
  const usual = Object.entries(USUAL_MODELS).flatMap(([name, model]) => (provider.startsWith(name) ? model : []));
  return [...new Set([...asked, ...modelsWithVariant.value, ...usual])];
}

interface RowProps {
  /** A test sends the prompt as it is in the editor, so its lanes have no version and no settings. */
  isForTests?: boolean;
  /** What stands at the end of the first row. */
  children?: ComponentChildren;
}

interface LaneProps extends RowProps {
  lane: Lane;
  index: number;
  /** Without these, the row has no picker of versions. */
  published?: VersionSummary[];
}

function LaneRow({ lane, index, isForTests, published }: LaneProps): JSX.Element {
  const [isSetting, setSetting] = useState(false);
  const field = useRef<HTMLInputElement>(null);
  const listId = useId();
  const count = lanes.value.length;
  const named = (label: string): string => (index === 0 ? label : `${label} ${index + 1}`);
  const provider = providerOf(lane);
  const model = modelOf(lane);
  const isAsking = asksForModel.value && lanes.value.findIndex(lacksModel) === index;
  useEffect(() => void (isAsking && field.current?.focus()), [isAsking]);
  const isChanged = !isForTests && Object.values(lane.settings ?? {}).some((value) => value !== undefined);
  return (
    <div class="lane">
      <Select
        aria-label={named("Provider")}
        value={provider}
        options={project.value?.providers ?? []}
        onChange={(name) => changeLane(index, { provider: name })}
      />
      <input
        ref={field}
        aria-label={named("Model")}
        aria-invalid={isAsking}
        placeholder={settingsFor({}).model ?? "Model"}
        list={listId}
        spellcheck={false}
        value={lane.model ?? ""}
        onInput={(event) => changeLane(index, { model: event.currentTarget.value.trim() || undefined })}
      />
      <datalist id={listId}>
        {suggestedModels(provider).map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      {published && (
        <VersionPicker
          label={named("Version")}
          lane={lane}
          published={published}
          onChange={(version) => changeLane(index, { version })}
        />
      )}
      <IconButton
        icon="sliders"
        label={named("Settings")}
        class={`button quiet square ${isChanged ? "changed" : ""}`}
        onClick={() => setSetting(true)}
      />
      {count > 1 && <IconButton icon="close" label={`Remove column ${index + 1}`} onClick={() => removeLane(index)} />}
      {isSetting && (
        <Dialog title={`Settings for ${model ?? provider}`} onClose={() => setSetting(false)}>
          {!isForTests && <SettingFields lane={lane} index={index} />}
          {model === undefined ? <p class="muted">Name a model to give its price.</p> : <PriceFields model={model} />}
          <div class="actions">
            <Button tone="primary" onClick={() => setSetting(false)}>
              Done
            </Button>
          </div>
        </Dialog>
      )}
    </div>
  );
}

/** A row for each column: who is asked. */
export function LaneRows({ isForTests, children }: RowProps): JSX.Element {
  const all = lanes.value;
  const add = (): void => setLanes([...all, { ...all.at(-1) }]);
  const hasVersions = !isForTests && (all.length > 1 || all.some((lane) => versionOf(lane) !== "edited"));
  const { value: published = [], failure } = usePublishedVersions(hasVersions);
  return (
    <div class="lanes">
      {all.map((lane, index) => (
        <LaneRow
          key={index}
          lane={lane}
          index={index}
          isForTests={isForTests}
          published={hasVersions ? published : undefined}
        />
      ))}
      <div class="lanes-end">
        <IconButton icon="columns" label="Add a column to compare" disabled={all.length >= MOST_LANES} onClick={add} />
        {children}
      </div>
      {failure && <p class="field-note error-text">The hub's versions cannot be listed. {failure}</p>}
      {asksForModel.value && all.some(lacksModel) && (
        <p class="field-note error-text" role="alert">
          Which model should answer? The prompt names none.
        </p>
      )}
    </div>
  );
}
