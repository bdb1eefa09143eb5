import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Item } from "../../api.js";
import { call, isConflict } from "../api.js";
import { FormDialog, TextField } from "../panels/forms.js";
import { openDocument } from "../state/documents.js";
import { item, open, workspace } from "../state/session.js";
import { refresh } from "../state/sync.js";

/** Beside the prompt's own file, which on a hub has its reference and a colon before it. */
function variantPath({ files: [own = ""] }: Item, model: string): string {
  const label =
    model
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .replace(/^-|-$/g, "") || "variant";
  return own.replace(/\.[^/:]*$/, `.${label}.md`);
}

/** Adds a file with one model's own text, to a project or to a hub's draft. */
export function VariantDialog({ target, onClose }: { target: Item; onClose(): void }): JSX.Element {
  const [typed, setTyped] = useState("");
  const model = typed.trim();
  const path = variantPath(target, model);

  async function add(): Promise<void> {
    const home = workspace.value;
    const [own] = target.files;
    if (!home || own === undefined) return;
    const base = await openDocument(home, own);
    const { spec, name } = await call("spec", {
      path: own.slice(own.indexOf(":") + 1),
      text: base.text.value,
      name: target.name,
    });
    const body = spec.system_template?.replace(/\n$/, "") || "Write this model's text here.";
    const text = `---\nname: ${JSON.stringify(name)}\nvariant: ${JSON.stringify(model)}\n---\n${body}\n`;
    await (home.addFile?.({ path, text }) ?? home.save({ path, text, etag: null })).catch((error: unknown) => {
      throw isConflict(error) && target.files.includes(path) ? new Error(`${path} is there already.`) : error;
    });
    await refresh();
    if (!item.value?.files.includes(path)) throw new Error(`${path} was saved, but is not read as a variant.`);
    open(item.value, { path });
  }

  return (
    <FormDialog title={`Add a variant of ${target.name}`} action="Add" onSubmit={add} onClose={onClose}>
      <p class="muted">A variant replaces the text for some models. It starts as a copy of the prompt's text.</p>
      <TextField
        label="Model"
        isRequired
        placeholder="Such as gpt-4o, or llama*"
        hint={model && <code>{path}</code>}
        value={typed}
        onChange={setTyped}
      />
    </FormDialog>
  );
}
