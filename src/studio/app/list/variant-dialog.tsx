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
function variantPath({ files: [own = ""] }: Item, model: string, extension: string): string {
  const label =
    model
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .replace(/^-|-$/g, "") || "variant";
  return own.replace(/\.[^/:]*$/, `.${label}.${extension}`);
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

/** In dotprompt's format a variant is a whole prompt. As Markdown, the same text would have other roles and helpers. */
function dotpromptCopy(text: string, path: string, model: string): string {
  if (path.endsWith(`.${model}.prompt`)) return text;
  const field = `variant: ${JSON.stringify(model)}\n`;
  const opener = /^(?:#.*\n|[ \t]*\n)*---[ \t]*\n/.exec(text)?.[0];
  return opener ? opener + field + text.slice(opener.length) : `---\n${field}---\n${text}`;
}

/** Adds a file with one model's own text, to a project or to a hub's draft. */
export function VariantDialog({ target, onClose }: { target: Item; onClose(): void }): JSX.Element {
  const [typed, setTyped] = useState("");
  const model = typed.trim();
  const [own = ""] = target.files;
  const isDotprompt = (target.format ?? workspace.value?.formatOf?.(own)) === "dotprompt";
  const path = variantPath(target, model, isDotprompt ? "prompt" : "md");

  async function add(): Promise<void> {
    const home = workspace.value;
    if (!home) return;
    if (isDotprompt && /\.[^/]*\.prompt$/.test(own))
      throw new Error(`To dotprompt, ${own} is a variant already, so it can have none of its own.`);
    const source = promptText(await openDocument(home, own), target.name);
    const { spec, name } = await call("spec", source);
    const text = isDotprompt ? dotpromptCopy(source.text, path, model) : await startingText(name, model, spec);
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
