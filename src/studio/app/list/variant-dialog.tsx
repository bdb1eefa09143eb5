import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { PromptSpec } from "../../../format/index.js";
import type { Item } from "../../api.js";
import { call, isConflict } from "../api.js";
import { FormDialog, TextField } from "../panels/forms.js";
import { promptText } from "../panels/prompt-text.js";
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

/** A variant replaces the messages too, so it starts with both. */
async function startingText(name: string, model: string, { system_template, messages }: PromptSpec): Promise<string> {
  const body = system_template?.replace(/\n$/, "") || (messages ? "" : "Write this model's text here.");
  const head = `---\nname: ${JSON.stringify(name)}\n`;
  const plain = `${head}---\n${body && `${body}\n`}`;
  const { text } = messages
    ? await call("edit", { path: "variant.md", text: plain, fields: { messages } })
    : { text: plain };
  return `${head}variant: ${JSON.stringify(model)}\n${text.slice(head.length)}`;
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
    const { spec, name } = await call("spec", promptText(await openDocument(home, own), target.name));
    const text = await startingText(name, model, spec);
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
