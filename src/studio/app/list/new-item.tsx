import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../../runtime/error.js";
import type { ItemKind } from "../../api.js";
import { Button, Field, Segmented } from "../components/controls.js";
import { Dialog, Notice } from "../components/layout.js";
import { focusEditor } from "../editor/editor.js";
import { NamespaceField } from "../panels/hub/namespace-field.js";
import { SectionedForm } from "../panels/sections/start.js";
import { items, workspace } from "../state/session.js";
import { createItem } from "./create-item.js";
import { FolderField, inFolder } from "./folder-field.js";
import { NEW_ITEMS } from "./starters.js";

const KINDS = [
  { value: "prompt", label: "Prompt" },
  { value: "sectioned", label: "Sectioned" },
  { value: "fragment", label: "Fragment" },
  { value: "tool", label: "Tool" },
] as const;

const isOpen = signal(false);

export function startNewItem(): void {
  isOpen.value = true;
}

function close(): void {
  isOpen.value = false;
}

function nameProblem(kind: ItemKind, name: string): string | undefined {
  if (!NEW_ITEMS[kind].name.test(name)) return NEW_ITEMS[kind].rule;
  if (workspace.value?.hasNamespaces) return undefined;
  const isTaken = items.value.some((other) => other.kind === kind && other.name === name);
  return isTaken ? `There is already a ${kind} with this name.` : undefined;
}

function NewItemForm({
  kind,
  name,
  setName,
}: {
  kind: ItemKind;
  name: string;
  setName(name: string): void;
}): JSX.Element {
  const [format, setFormat] = useState("");
  const [folder, setFolder] = useState("");
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();
  const { about, starters } = NEW_ITEMS[kind];
  const starter = starters.find(({ label }) => label === format) ?? starters[0];
  const problem = name && !isBusy ? nameProblem(kind, name) : undefined;
  // A fragment's name says its folder.
  const hasFolder = kind !== "fragment";
  const path = workspace.value?.pathFor(kind, inFolder(hasFolder ? folder : "", name || "name"), starter.extension);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (problem || isBusy || path === undefined) return;
    setBusy(true);
    try {
      await createItem(path, starter.text(name));
      close();
      focusEditor();
    } catch (error) {
      setFailure(messageOf(error));
      setBusy(false);
    }
  }

  return (
    <form class="stack" onSubmit={submit}>
      <p class="muted">{about}</p>
      <Field label="Name" hint={path && <code>{path}</code>} error={problem}>
        {(control) => (
          <input
            {...control}
            autofocus
            required
            autocomplete="off"
            spellcheck={false}
            value={name}
            onInput={(event) => {
              setName(event.currentTarget.value);
              setFailure(undefined);
            }}
          />
        )}
      </Field>
      {hasFolder && <FolderField value={folder} onChange={setFolder} />}
      <NamespaceField />
      {starters.length > 1 && (
        <Segmented
          label="Format"
          value={starter.label}
          options={starters.map(({ label }) => label)}
          onChange={setFormat}
        />
      )}
      {path === undefined && <Notice tone="warning">There is no place for a new {kind} here.</Notice>}
      {failure && <Notice tone="error">{failure}</Notice>}
      <div class="actions">
        <Button onClick={close}>Cancel</Button>
        <Button type="submit" tone="primary" disabled={path === undefined || isBusy}>
          Create
        </Button>
      </div>
    </form>
  );
}

function NewItemDialog(): JSX.Element {
  const [kind, setKind] = useState<(typeof KINDS)[number]["value"]>("prompt");
  const [name, setName] = useState("");
  return (
    <Dialog title={kind === "sectioned" ? "New sectioned prompt" : `New ${kind}`} onClose={close}>
      <Segmented label="Kind" value={kind} options={KINDS} onChange={setKind} />
      {kind === "sectioned" ? (
        <SectionedForm name={name} setName={setName} onClose={close} />
      ) : (
        <NewItemForm kind={kind} name={name} setName={setName} />
      )}
    </Dialog>
  );
}

export const NewItem = (): JSX.Element | null => (isOpen.value ? <NewItemDialog /> : null);
