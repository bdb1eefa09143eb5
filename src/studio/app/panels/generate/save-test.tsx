import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { PromptTest } from "../../../../format/index.js";
import { call } from "../../api.js";
import { listed } from "../../components/words.js";
import { invalidVariables } from "../../preview/values.js";
import type { SourceDocument } from "../../state/documents.js";
import { inputs, model } from "../../state/inputs.js";
import { notify } from "../../state/notices.js";
import type { Turn } from "../../state/playground.js";
import { item } from "../../state/session.js";
import { Check, FormDialog, ListField, TextField } from "../forms.js";
import { promptDocument, promptText, replaceText } from "../prompt-text.js";
import { currentInputs, testOf } from "./as-test.js";
import { lastAnswerOf } from "./turns.js";

function containing(texts: string[]): { contains: string[] } | undefined {
  const contains = texts.filter(Boolean);
  return contains.length > 0 ? { contains } : undefined;
}

/** The file that a test of the open prompt goes into, if it can be edited. */
export function testDocument(): SourceDocument | undefined {
  const document = promptDocument();
  return document?.home.isReadOnly?.(document.path) ? undefined : document;
}

/** `make` gets the names of the tests that are there. */
async function addTest(document: SourceDocument, make: (taken: Set<string | undefined>) => PromptTest): Promise<void> {
  if (invalidVariables.value.length > 0)
    throw new Error(`Mend ${listed(invalidVariables.value)} before you save a test.`);
  const source = promptText(document, item.value?.name);
  const { spec } = await call("spec", source);
  const { tests = [] } = spec;
  const test = make(new Set(tests.map(({ name }) => name)));
  const wasSaved = !document.isDirty.value;
  const { text, caution } = await call("edit", { ...source, fields: { tests: [...tests, test] } });
  replaceText(document, source.text, text);
  if (caution) return notify(`Added the test to the editor. ${caution}`, "error");
  // The user's own unsaved edits are theirs to save.
  const isSaved = (wasSaved || document.home.autosaves) && (await document.save());
  notify(isSaved ? `Saved the test "${test.name}"` : "Added the test to the editor. Save the file to keep it.");
}

/** It names no model, so that it runs against any. */
export async function saveConversation(document: SourceDocument, thread: Turn[]): Promise<void> {
  const { name: wanted, ...exchange } = testOf(thread);
  const { vars, state, route, seed } = lastAnswerOf(thread)?.given ?? currentInputs();
  await addTest(document, (taken) => {
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted} (${count})`;
    return { name, vars, state, route, seed, ...exchange };
  });
  if (Object.values(lastAnswerOf(thread)?.lane.settings ?? {}).some((value) => value !== undefined))
    notify("The test runs with the prompt's own settings, not with those that you changed here.", "warning");
}

export function SaveTestDialog({ document, onClose }: { document: SourceDocument; onClose(): void }): JSX.Element {
  const [name, setName] = useState("");
  const [inPrompt, setInPrompt] = useState<string[]>([]);
  const [inAnswer, setInAnswer] = useState<string[]>([]);
  const [asksModel, setAsksModel] = useState(false);
  const save = (): Promise<void> =>
    addTest(document, (taken) => {
      if (taken.has(name.trim())) throw new Error(`There is a test named "${name.trim()}" already.`);
      const response = asksModel ? (containing(inAnswer) ?? {}) : undefined;
      const asked = { model: model.value, input: inputs.value.input || undefined };
      return { name: name.trim(), ...currentInputs(), ...asked, prompt: containing(inPrompt), response };
    });
  return (
    <FormDialog title="Save as a test" action="Save test" onSubmit={save} onClose={onClose}>
      <p class="muted">
        The variables, choices, route, seed, model and message go into the prompt's file, for{" "}
        <code>promptpack test</code>.
      </p>
      <TextField label="What it shows" isRequired value={name} onChange={setName} />
      <ListField label="The prompt contains" value={inPrompt} onChange={setInPrompt} />
      <Check label="Also check a model's answer" value={asksModel} onChange={setAsksModel} />
      {asksModel && <ListField label="The answer contains" value={inAnswer} onChange={setInAnswer} />}
    </FormDialog>
  );
}
