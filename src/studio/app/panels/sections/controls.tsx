import type { JSX } from "preact";
import { Hydrator } from "../../../../engine/hydrator.js";
import type { PromptState, Section } from "../../../../format/index.js";
import { own, print } from "../../../../runtime/values.js";
import { Choice, selectorOf } from "../../../../sections/state.js";
import { call } from "../../api.js";
import { Button, Field, IconButton, Select } from "../../components/controls.js";
import { Group } from "../../components/layout.js";
import { answer, type Compiled, compiled } from "../../state/compiled.js";
import { inputs, promptState, seed, setInputs, setState } from "../../state/inputs.js";
import { notify, report } from "../../state/notices.js";
import { item, tab } from "../../state/session.js";
import { Check, Checks, NumberField, TextField } from "../forms.js";
import { promptDocument, promptText } from "../prompt-text.js";
import { listFieldsOf } from "./edits.js";

type Keyed = Exclude<keyof PromptState, "vars">;

function choose<Name extends Keyed>(field: Name, key: string, value: NonNullable<PromptState[Name]>[string]): void {
  setState({ [field]: { ...inputs.value.state[field], [key]: value } });
}

function ArrayMode({ choice, field, length }: { choice: Choice; field: string; length: number }): JSX.Element {
  const modes = own(promptState.value.array_modes, choice.name);
  const value = own(modes, field) ?? own(choice.section.array_modes, field) ?? "all";
  const counts = Array.from({ length }, (_, index) => index + 1);
  const options = [
    { value: "all", label: "All" },
    { value: "none", label: "None" },
    ...counts.map((count) => ({ value: `random:${count}`, label: `${count} at random` })),
    ...counts.map((count) => ({ value: `index:${count - 1}`, label: `Only entry ${count}` })),
  ];
  return (
    <Field label={field}>
      {(control) => (
        <Select
          {...control}
          value={value}
          options={options.some((option) => option.value === value) ? options : [...options, value]}
          onChange={(mode) => choose("array_modes", choice.name, { ...modes, [field]: mode })}
        />
      )}
    </Field>
  );
}

function Slider({ choice }: { choice: Choice }): JSX.Element {
  const { name, isRolled } = choice;
  return (
    <div class="slider">
      <input
        type="range"
        min={1}
        max={10}
        aria-label="Intensity"
        disabled={isRolled}
        value={choice.slider()}
        onInput={(event) => choose("sliders", name, event.currentTarget.valueAsNumber)}
      />
      <span>{choice.slider()} of 10</span>
      <Check label="Roll" value={isRolled} onChange={(isOn) => choose("slider_random", name, isOn)} />
    </div>
  );
}

function SectionControls({ name, section, hasSlider }: { name: string; section: Section; hasSlider: boolean }) {
  const state = promptState.value;
  const choice = new Choice(name, section, state, seed.value);
  const options = section.items.flatMap((each) => selectorOf(each) ?? []);
  const selected = choice.items.flatMap((each) => selectorOf(each) ?? []);
  const { isRandom } = choice;
  const isOptional = section.required === false;
  const hasChoice = options.length > (isOptional ? 0 : 1);
  const lists = [...listFieldsOf(section)];
  const variables = section.template_vars ?? [];
  if (!hasChoice && section.items.length < 2 && !hasSlider && lists.length + variables.length === 0) return null;
  return (
    <fieldset class="fields section-controls">
      <legend class="truncate" title={name}>
        {name}
      </legend>
      <div class="stack">
        {(hasChoice || section.items.length > 1) && (
          <div class="section-choice">
            <fieldset class="fields" disabled={isRandom}>
              {isOptional ? (
                <Checks
                  label=""
                  value={selected}
                  options={options}
                  onChange={(ids) => choose("selections", name, ids)}
                />
              ) : (
                <Select
                  aria-label={`Item of ${name}`}
                  value={selected[0] ?? ""}
                  options={options}
                  onChange={(id) => choose("selections", name, id)}
                />
              )}
            </fieldset>
            <Check label="Random" value={isRandom} onChange={(isOn) => choose("section_random", name, isOn)} />
          </div>
        )}
        {hasSlider && <Slider choice={choice} />}
        {lists.length + variables.length > 0 && (
          <div class="field-grid">
            {lists.map(([field, length]) => (
              <ArrayMode key={field} choice={choice} field={field} length={length} />
            ))}
            {variables.map((variable) => (
              <TextField
                key={`{${variable}}`}
                label={variable}
                value={print(own(state.template_vars, `${name}::${variable}`))}
                placeholder={choice.variable(variable)}
                onChange={(value) => choose("template_vars", `${name}::${variable}`, value)}
              />
            ))}
          </div>
        )}
      </div>
    </fieldset>
  );
}

async function download({ hydrator, variables }: Compiled): Promise<void> {
  const [document, name = "prompt", state] = [promptDocument(), item.value?.name, promptState.value];
  const source = document && promptText(document, name);
  // A pack keeps only the fields that promptpack reads, and the file may have others.
  const isLibretto = source && (await call("spec", source)).format === "promptlibretto";
  const json = (isLibretto ? new Hydrator(source.text) : hydrator).exportJson({ state });
  const href = URL.createObjectURL(new Blob([`${json}\n`], { type: "application/json" }));
  Object.assign(window.document.createElement("a"), { href, download: `${name.split("/").at(-1)}.json` }).click();
  URL.revokeObjectURL(href);
  notify(variables.length > 0 ? "Exported. promptlibretto shows {{variables}} as they are written." : "Exported");
}

/** The choices of a sectioned prompt, which the preview, the requests and the runs all follow. */
export function SectionInputs(): JSX.Element | null {
  const current = compiled.value;
  const { sections, assembly_order = [], routes = {} } = current?.extension ?? {};
  if (!current || !sections) return null;
  const tokens = [assembly_order, ...Object.values(routes).map((route) => route.assembly_order ?? [])].flat();
  return (
    // An answer needs the room.
    <Group title="Sections" isClosed={tab.value === "Generate"}>
      <div class="line section-tools">
        <NumberField label="Seed" isWhole value={seed.value} onChange={(value = 0) => setInputs({ seed: value })} />
        <IconButton
          icon="shuffle"
          label="Another seed"
          onClick={() => setInputs({ seed: Math.floor(Math.random() * 1e6) })}
        />
        <Button tone="quiet" onClick={() => setInputs({ state: { vars: inputs.value.state.vars }, seed: 0 })}>
          Reset
        </Button>
        <Button
          icon="down"
          title="As promptlibretto's JSON, with these choices as its defaults"
          disabled={answer.value?.isStale}
          onClick={() => download(current).catch(report)}
        >
          Export
        </Button>
      </div>
      {Object.entries(sections).map(([name, section]) => (
        <SectionControls
          key={name}
          name={name}
          section={section}
          hasSlider={name === "sentiment" && tokens.includes("sentiment.scale")}
        />
      ))}
    </Group>
  );
}
