import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../../../runtime/error.js";
import { isLibretto } from "../../../../sections/libretto.js";
import { call } from "../../api.js";
import { Field, Segmented } from "../../components/controls.js";
import { createItem } from "../../list/create-item.js";
import { FolderField, inFolder } from "../../list/folder-field.js";
import { NEW_ITEMS } from "../../list/starters.js";
import { items, tab, workspace } from "../../state/session.js";
import { DialogForm, TextField } from "../forms.js";
import { NamespaceField } from "../hub/namespace-field.js";

const starter = (name: string): string => `kind: PromptConfig
spec:
  task_type: ${JSON.stringify(name)}
  assembly_order: [base_context]
  sections:
    base_context:
      items:
        - id: default
          text: You are a helpful assistant.
`;

/** The file's text, once the compiler has read it as promptlibretto's. */
async function checkedRegistry(file: File | undefined, pasted: string): Promise<string> {
  if (!file && !pasted.trim()) throw new Error("Choose a file to import, or paste its JSON.");
  const text = file ? await file.text() : pasted;
  try {
    if (!isLibretto(JSON.parse(text))) throw new Error('It has neither "registry" nor "assembly_order".');
    await call("spec", { path: "imported.json", text });
    return text;
  } catch (cause) {
    throw new Error(`${file?.name ?? "This text"} cannot be imported. ${messageOf(cause)}`, { cause });
  }
}

interface SectionedFormProps {
  name: string;
  setName(name: string): void;
  onClose(): void;
}

export function SectionedForm({ name, setName, onClose }: SectionedFormProps): JSX.Element {
  const [source, setSource] = useState<"Blank" | "Import promptlibretto JSON">("Blank");
  const [file, setFile] = useState<File>();
  const [pasted, setPasted] = useState("");
  const [folder, setFolder] = useState("");
  const isBlank = source === "Blank";
  const path = workspace.value?.pathFor("prompt", inFolder(folder, name), isBlank ? "yaml" : "json");
  const create = async (): Promise<void> => {
    if (!path || !NEW_ITEMS.prompt.name.test(name)) throw new Error(NEW_ITEMS.prompt.rule);
    if (!workspace.value?.hasNamespaces && items.value.some((each) => each.kind === "prompt" && each.name === name))
      throw new Error("There is already a prompt with this name.");
    await createItem(path, isBlank ? starter(name) : await checkedRegistry(file, pasted));
    tab.value = isBlank ? "Builder" : "Preview";
  };
  return (
    <DialogForm action={isBlank ? "Create" : "Import"} onSubmit={create} onClose={onClose}>
      <p class="muted">It is put together for each call, from sections with items to choose among.</p>
      <Segmented
        label="Start from"
        value={source}
        options={["Blank", "Import promptlibretto JSON"]}
        onChange={setSource}
      />
      {!isBlank && (
        <Field label="File" hint="It is checked, and then saved as it is.">
          {(control) => (
            <input
              {...control}
              type="file"
              accept=".json,application/json"
              onChange={({ currentTarget }) => {
                const chosen = currentTarget.files?.[0];
                setFile(chosen);
                if (chosen && !name)
                  setName(
                    chosen.name
                      .replace(/\.json$/i, "")
                      .toLowerCase()
                      .replace(/[^a-z0-9_-]+/g, "_"),
                  );
              }}
            />
          )}
        </Field>
      )}
      {!isBlank && !file && <TextField label="Or paste the JSON" isLong value={pasted} onChange={setPasted} />}
      <TextField label="Name" isRequired value={name} hint={name && <code>{path}</code>} onChange={setName} />
      <FolderField value={folder} onChange={setFolder} />
      <NamespaceField />
    </DialogForm>
  );
}
