import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { PromptSpec, Section } from "../../../../format/index.js";
import { own, print } from "../../../../runtime/values.js";
import { primaryField, selectorOf } from "../../../../sections/state.js";
import { IconButton, Segmented } from "../../components/controls.js";
import { Group } from "../../components/layout.js";
import { replaced, TextField } from "../forms.js";
import { rekeyed, unlessBlank, withItemRenamed, withSectionRenamed } from "./edits.js";
import { ItemEditor } from "./item-editor.js";
import { Add, Move, Rename } from "./naming.js";

export const blankItem = (section: string, id: string) => ({
  id,
  [primaryField(section)]: "",
});

function Variables({ section, update }: { section: Section; update(fields: Partial<Section>): void }): JSX.Element {
  const { template_vars: names = [], template_var_defaults: defaults = {} } = section;
  const withDefault = (name: string, value: string) =>
    unlessBlank(value ? { ...defaults, [name]: value } : rekeyed(defaults, name));
  return (
    <>
      {names.map((name) => (
        <div class="line" key={name}>
          <TextField
            label={`Default of {${name}}`}
            value={print(own(defaults, name))}
            onChange={(value) => update({ template_var_defaults: withDefault(name, value) })}
          />
          <IconButton
            icon="trash"
            label={`Remove variable ${name}`}
            onClick={() =>
              update({
                template_vars: unlessBlank(names.filter((other) => other !== name)),
                template_var_defaults: withDefault(name, ""),
              })
            }
          />
        </div>
      ))}
      <Add noun="variable" taken={names} onAdd={(name) => update({ template_vars: [...names, name] })} />
    </>
  );
}

interface Props {
  spec: PromptSpec;
  name: string;
  section: Section;
  /** Names that no section may take. */
  taken: string[];
  change(fields: PromptSpec): void;
  onRename(name: string | undefined): void;
}

export function SectionEditor({ spec, name, section, taken, change, onRename }: Props): JSX.Element {
  const { items } = section;
  const [added, setAdded] = useState(0);
  const ids = items.flatMap((item) => selectorOf(item) ?? []);
  const others = Object.keys(spec.sections ?? {}).filter((other) => other !== name);
  const update = (fields: Partial<Section>): void =>
    change({ sections: { ...spec.sections, [name]: { ...section, ...fields } } });
  const rename = (to?: string): void => {
    change(withSectionRenamed(spec, name, to));
    onRename(to);
  };
  return (
    <section class="stack" aria-label={`Section ${name}`}>
      <div class="line">
        <Rename label="Section name" name={name} taken={taken} onRename={rename} />
        <IconButton icon="trash" label={`Remove section ${name}`} onClick={() => rename()} />
      </div>
      <Segmented
        label="Items in use"
        value={section.required === false ? "Any number of items" : "Exactly one item"}
        options={["Exactly one item", "Any number of items"]}
        onChange={(choice) => update({ required: choice === "Exactly one item" ? undefined : false })}
      />
      {name === "sentiment" && (
        <TextField
          label="Text of the scale"
          hint="{value} and {emotion} are filled in. It shows where the order has sentiment.scale."
          value={section.scale_template ?? ""}
          onChange={(text) => update({ scale_template: text || undefined })}
        />
      )}
      <h3>Items</h3>
      {items.map((item, index) => {
        const title = selectorOf(item) ?? `Item ${index + 1}`;
        return (
          <section class="card" key={index} aria-label={`Item ${title}`}>
            <Group title={title} isClosed={index !== added}>
              <div class="line">
                <Rename
                  label="Item name"
                  name={selectorOf(item) ?? ""}
                  taken={ids}
                  onRename={(to) => change(withItemRenamed(spec, name, index, to))}
                />
                <Move name={title} list={items} index={index} onChange={(list) => update({ items: list })} />
                <IconButton
                  icon="trash"
                  label={`Remove item ${title}`}
                  onClick={() => change(withItemRenamed(spec, name, index))}
                />
              </div>
              <ItemEditor
                item={item}
                variables={section.template_vars ?? []}
                others={name === "runtime_injections" ? others : undefined}
                onChange={(next) => update({ items: replaced(items, index, next) })}
              />
            </Group>
          </section>
        );
      })}
      <Add
        noun="item"
        taken={ids}
        onAdd={(id) => {
          setAdded(items.length);
          update({ items: [...items, blankItem(name, id)] });
        }}
      />
      <h3>Variables</h3>
      <p class="field-note">{"Write {name} in this section's texts where a variable's value belongs."}</p>
      <Variables section={section} update={update} />
    </section>
  );
}
