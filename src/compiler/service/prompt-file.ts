import { relative } from "node:path";
import type { Pack } from "../../format/index.js";
import { diskFiles } from "../../support/files.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Diagnostic } from "../diagnostics/types.js";
import type { EntryKind } from "../formats/entries.js";
import { compilePrompt } from "../kit/pack-compiler.js";
import type { Include } from "../project/includes.js";
import { Sources } from "../project/sources.js";
import { type CompileOptions, openWorkspace } from "../project/workspace.js";

interface PromptFile {
  taskTypes: string[];
  /** Throws the diagnostics of a failed build. */
  compile(taskType: string, onWarning: (warning: Diagnostic) => void): Pack;
}

const included = (path: string | undefined, expected: EntryKind): Include[] =>
  path === undefined ? [] : [{ path: relative(".", path), expected }];

/** A file of prompts, apart from any project. Throws its errors, unless it holds one prompt, whose build reports them. */
export async function openPromptFile(
  path: string,
  { tools, ...options }: CompileOptions & { tools?: string },
): Promise<PromptFile> {
  // The empty config keeps the folder's own from applying.
  const { root, createdAt, packs } = await openWorkspace({ ...options, config: {} });
  const sources = new Sources(diskFiles(root), {
    formatOf: packs[0]?.formatOf,
    include: [...included(path, "prompt"), ...included(tools, "tool")],
  });
  const taskTypes = [...sources.prompts.keys()];
  if (taskTypes.length !== 1) throwErrors(sources.findings);
  const { id, env, vars, target, strict } = options;
  return {
    taskTypes,
    compile: (taskType, onWarning) =>
      compilePrompt(sources, taskType, { id, env, vars, target, strict, onWarning }, () => new Date(createdAt)),
  };
}
