import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { PromptSpec, Route } from "../../../../format/index.js";
import { own } from "../../../../runtime/values.js";
import { RESERVED, SECTION_KEYS, withSavedState } from "../../../../sections/libretto.js";
import { Button, IconButton, Segmented } from "../../components/controls.js";
import { Empty, Group, Notice } from "../../components/layout.js";
import { compiled } from "../../state/compiled.js";
import { type SourceDocument, text } from "../../state/documents.js";
import { promptState } from "../../state/inputs.js";
import { item } from "../../state/session.js";
import { Check } from "../forms.js";
import { promptDocument } from "../prompt-text.js";
import { mapValues, rekeyed, unlessBlank } from "./edits.js";
import { Add, Rename } from "./naming.js";
import { blankItem, SectionEditor } from "./section-editor.js";
import { GenerationEditor, OrderEditor, PolicyEditor } from "./settings.js";
import { SpecForm } from "./spec-form.js";

const PAGES = ["Sections", "Order", "Routes", "Output"] as const;
const page = signal<(typeof PAGES)[number]>("Sections");

interface PageProps {
  spec: PromptSpec;
  change(fields: PromptSpec): void;
}

const orderOf = (spec: PromptSpec): string[] => spec.assembly_order ?? Object.keys(spec.sections ?? {});

function SectionsPage({ spec, change, reserved }: PageProps & { reserved: string[] }): JSX.Element {
  const { sections = {}, assembly_order } = spec;
  const names = Object.keys(sections);
  const [chosen, choose] = useState<string>();
  const name = names.find((each) => each === chosen) ?? names[0] ?? "";
  const section = own(sections, name);
  const taken = [...names, ...reserved];
  const add = (added: string): void => {
    // The text of an active injection comes last by itself.
    const isInjection = added === "runtime_injections";
    change({
      sections: {
        ...sections,
        [added]: { ...(isInjection && { required: false }), items: [blankItem(added, "default")] },
      },
      assembly_order: assembly_order && !isInjection ? [...assembly_order, added] : assembly_order,
    });
    choose(added);
  };
  const keepChoices = (): void =>
    change({ sections: mapValues(sections, (each, key) => withSavedState(key, each, promptState.value)) });
  return (
    <>
      <div class="chips">
        {names.map((each) => (
          <Button key={each} aria-pressed={each === name} onClick={() => choose(each)}>
            {each}
          </Button>
        ))}
      </div>
      <Add noun="section" taken={taken} suggestions={SECTION_KEYS} onAdd={add} />
      <hr />
      {section && (
        <SectionEditor key={names.indexOf(name)} {...{ spec, name, section, taken, change }} onRename={choose} />
      )}
      <hr />
      <div>
        <Button onClick={keepChoices}>Make the preview's choices the defaults</Button>
      </div>
    </>
  );
}

function RoutesPage({ spec, change }: PageProps): JSX.Element {
  const { routes = {}, sections = {} } = spec;
  const names = Object.keys(routes);
  return (
    <>
      <p class="muted">A route is another order or other settings, which a caller asks for by name.</p>
      {Object.entries(routes).map(([name, route], index) => {
        const update = (fields: Route): void => change({ routes: { ...routes, [name]: { ...route, ...fields } } });
        const rename = (to?: string): void => change({ routes: unlessBlank(rekeyed(routes, name, to)) });
        return (
          <section class="card stack" key={index} aria-label={`Route ${name}`}>
            <div class="line">
              <Rename label="Route name" name={name} taken={names} onRename={rename} />
              <IconButton icon="trash" label={`Remove route ${name}`} onClick={() => rename()} />
            </div>
            <Check
              label="Has its own order"
              value={route.assembly_order !== undefined}
              onChange={(isOn) => update({ assembly_order: isOn ? orderOf(spec) : undefined })}
            />
            {route.assembly_order && (
              <OrderEditor
                order={route.assembly_order}
                sections={sections}
                onChange={(assembly_order) => update({ assembly_order })}
              />
            )}
            <Group title="Generation" isClosed note={route.generation && "its own"}>
              <GenerationEditor value={route.generation} onChange={(generation) => update({ generation })} />
            </Group>
            <Group title="Output policy" isClosed note={route.output_policy && "its own"}>
              <PolicyEditor value={route.output_policy} onChange={(output_policy) => update({ output_policy })} />
            </Group>
          </section>
        );
      })}
      <Add noun="route" taken={names} onAdd={(name) => change({ routes: { ...routes, [name]: {} } })} />
    </>
  );
}

const OrderPage = ({ spec, change }: PageProps): JSX.Element => (
  <>
    <p class="muted">
      The parts of the system message, from top to bottom. Each is a <code>section</code>, a <code>section.field</code>{" "}
      or a <code>section[part]</code>, which is the item that another part names.
    </p>
    <OrderEditor
      order={orderOf(spec)}
      sections={spec.sections ?? {}}
      onChange={(assembly_order) => change({ assembly_order })}
    />
  </>
);

const OutputPage = ({ spec, change }: PageProps): JSX.Element => (
  <>
    <h3>Generation</h3>
    <GenerationEditor value={spec.generation} onChange={(generation) => change({ generation })} />
    <hr />
    <h3>Output policy</h3>
    <PolicyEditor value={spec.output_policy} onChange={(output_policy) => change({ output_policy })} />
  </>
);

function Form({ document, name }: { document: SourceDocument; name?: string }): JSX.Element {
  const form = useMemo(() => new SpecForm(document, name), [document, name]);
  useEffect(() => document.text.subscribe(() => void form.sync()), [document, form]);
  const reading = form.reading.value;
  const failure = form.failure.value;
  if (!reading) {
    return failure ? (
      <Empty icon="warning" title="Mend the text first">
        {failure}
      </Empty>
    ) : (
      <div class="panel muted">Reading…</div>
    );
  }
  const props = { spec: reading.spec, change: form.change };
  const isLocked = !reading.isEditable || document.home.isReadOnly?.(document.path);
  return (
    <div class="panel builder">
      <Segmented
        label="Part of the prompt"
        value={page.value}
        options={PAGES}
        onChange={(next) => (page.value = next)}
      />
      {isLocked && <Notice>This prompt cannot be changed here.</Notice>}
      {failure && <Notice tone="error">The last change is not in the file yet. {failure}</Notice>}
      <fieldset class="fields stack" disabled={isLocked}>
        {page.value === "Sections" && (
          <SectionsPage {...props} reserved={reading.format === "promptlibretto" ? RESERVED : []} />
        )}
        {page.value === "Order" && <OrderPage {...props} />}
        {page.value === "Routes" && <RoutesPage {...props} />}
        {page.value === "Output" && <OutputPage {...props} />}
      </fieldset>
    </div>
  );
}

/** A prompt with an error has no pack, and the builder may be the way to mend it. */
export const hasSections = (): boolean =>
  item.value?.kind === "prompt" &&
  (compiled.value ? !!compiled.value.extension.sections : /\b(?:sections|assembly_order)"?\s*:/.test(text.value ?? ""));

export function Builder(): JSX.Element {
  const document = promptDocument();
  if (!document) return <Empty title="Open the prompt's own file">A variant has no sections of its own.</Empty>;
  return <Form key={item.value?.id} document={document} name={item.value?.name} />;
}
