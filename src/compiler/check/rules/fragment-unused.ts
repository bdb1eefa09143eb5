import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { type FragmentSource, fileOf } from "../../formats/entries.js";
import type { LinkedPrompt } from "../../link/index.js";
import { isLibraryFile } from "../../project/includes.js";
import type { PromptCheck, Rule, WorkspaceCheck } from "../check.js";
import { mentionsOf } from "../mentions.js";

const fragmentUnused = defineWarning<{ name: string; prompt?: string }>("fragment-unused", {
  about: "No prompt inserts a fragment, or a prompt lists one that it never inserts.",
  message: ({ name, prompt }) =>
    prompt === undefined
      ? `No prompt inserts the fragment ${quote(name)}.`
      : `The prompt ${quote(prompt)} lists the fragment ${quote(name)}, but never inserts it.`,
  hint: ({ name }) => `Insert it with {{> ${name}}}, or remove it.`,
});

/** Listing a fragment does not insert it. */
const checkPrompt: PromptCheck = (prompt, { library, report }) => {
  const { inlined, fragments } = prompt.state;
  if (fragments.listed.size === 0) return;
  const inserted = new Set(Array.from(inlined, ({ name }) => name));
  const doubtful = [...fragments.listed.values()].filter(({ name }) => !inserted.has(name));
  if (doubtful.length === 0) return;
  const { names } = mentionsOf(prompt, library);
  for (const { name, place } of doubtful)
    if (!names.has(name)) report(fragmentUnused(place, { name, prompt: prompt.source.name }));
};

/** Each pack reads its files for itself. The versions of one fragment in one file count as one. */
const keyOf = ({ name, namePlace }: FragmentSource): string => `${namePlace.source.file}\0${name}`;

const mayDropBranches = ({ state }: LinkedPrompt): boolean =>
  state.read.size > 0 || state.fragments.fixedSelectors.size > 0 || state.hasEnvironments;

const checkWorkspace: WorkspaceCheck = ({ sources }, report, projects) => {
  const inlined = new Set<FragmentSource>();
  for (const { prompts } of projects)
    for (const { state } of prompts) for (const one of state.inlined) inlined.add(one);
  const doubtful = sources.fragments.all.filter(
    (fragment) => !inlined.has(fragment) && !isLibraryFile(fileOf(fragment)),
  );
  if (doubtful.length === 0) return;
  for (const project of projects) {
    for (const prompt of project.prompts.filter(mayDropBranches))
      for (const fragment of mentionsOf(prompt, project.sources).fragments) inlined.add(fragment);
  }
  const used = new Set(Array.from(inlined, keyOf));
  for (const fragment of doubtful) if (!used.has(keyOf(fragment))) report(fragmentUnused(fragment.namePlace, fragment));
};

export const fragmentUnusedRule: Rule = { warning: fragmentUnused, checkPrompt, checkWorkspace };
