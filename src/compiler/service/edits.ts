import { resolve } from "node:path";
import type { PromptSpec } from "../../format/index.js";
import { diskFiles, memoryFiles } from "../../support/files.js";
import { writeAtomically } from "../../support/write.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { PromptSource } from "../formats/entries.js";
import { promptNotFound } from "../kit/repository.js";
import { type SavedFile, savedPrompt } from "../kit/save.js";
import type { Plan } from "../project/plan.js";
import { Sources } from "../project/sources.js";

export interface OpenPrompt {
  prompt: PromptSource;
  /** The whole file. */
  text: string;
  /** The file's text with another spec for the prompt. Its comments and its neighbours stay. */
  withSpec(spec: PromptSpec): string;
}

/** The prompt of this name in a file's unsaved text, or else its only one. Throws the text's errors. */
export function openPrompt(
  path: string,
  text: string,
  name?: string,
  formatOf?: Plan["formatOf"],
): OpenPrompt | undefined {
  const sources = new Sources(memoryFiles(new Map([[path, text]])), {
    include: [{ path }],
    formatOf,
    keepsReferences: true,
  });
  throwErrors(sources.findings);
  const [first, ...others] = sources.prompts.values();
  const prompt = sources.prompts.get(name ?? "") ?? (others.length === 0 ? first : undefined);
  return prompt && { prompt, text, withSpec: (spec) => savedPrompt({ ...prompt, spec }, sources, undefined).text };
}

type Change = (spec: PromptSpec) => PromptSpec;

/** A prompt's own file, as that is on disk now, with a change to the prompt. The file's comments stay. */
export function withChange(root: string, plan: Plan, name: string, change: Change): SavedFile {
  const sources = new Sources(diskFiles(root), plan);
  const current = sources.prompts.get(name);
  if (!current) throw promptNotFound(name, [...sources.prompts.keys()]);
  return savedPrompt({ ...current, spec: change(structuredClone(current.spec)) }, sources, undefined);
}

/** Writes what `withChange` gives. Gives the file. */
export function saveChange(root: string, plan: Plan, name: string, change: Change): string {
  const { file, bytes } = withChange(root, plan, name, change);
  writeAtomically(resolve(root, file), bytes);
  return file;
}
