import { relative } from "node:path";
import { CompileError, type Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { isError } from "../../compiler/diagnostics/finding.js";
import { listed, quote } from "../../compiler/diagnostics/wording.js";
import type { EntryKind } from "../../compiler/formats/entries.js";
import { compilePrompt } from "../../compiler/kit/pack-compiler.js";
import { throwErrors } from "../../compiler/kit/repository.js";
import { diskFiles } from "../../compiler/project/files.js";
import { type Include, Sources } from "../../compiler/project/sources.js";
import { loadWorkspace } from "../../compiler/project/workspace.js";
import type { Pack } from "../../format/index.js";
import { CommandError, type ExitCode } from "../command.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { compileOptions } from "../project.js";
import { finishBuild } from "../write.js";

interface Flags extends BuildFlags, JsonFlag {
  prompt: string;
  out: string;
  tools?: string;
}

const included = (path: string | undefined, expected: EntryKind): Include[] =>
  path === undefined ? [] : [{ path: relative(".", path), expected }];

async function compileFile(flags: Flags, onWarning: (warning: Diagnostic) => void): Promise<Pack> {
  const options = compileOptions(flags);
  // The empty config keeps the folder's own from applying.
  const { root, createdAt, findings } = await loadWorkspace({ ...options, config: {} });
  throwErrors(findings);
  const include = [...included(flags.prompt, "prompt"), ...included(flags.tools, "tool")];
  const sources = new Sources(diskFiles(root), { include });
  const [taskType, ...others] = sources.prompts.keys();
  if (taskType === undefined) {
    throwErrors(sources.findings);
    throw new CommandError(`${quote(flags.prompt)} holds no prompt.`);
  }
  if (others.length > 0 && !sources.findings.some(isError)) {
    const message = `${quote(flags.prompt)} holds several prompts: ${listed([taskType, ...others])}.`;
    throw new CommandError(message, "Pass it to promptpack compile instead.");
  }
  const { id, env, vars, target, strict } = options;
  const settings = { id, env, vars, target, strict, onWarning };
  return compilePrompt(sources, taskType, settings, () => new Date(createdAt));
}

export async function run(flags: Flags): Promise<ExitCode> {
  const warnings: Diagnostic[] = [];
  try {
    const pack = await compileFile(flags, (warning) => warnings.push(warning));
    return finishBuild([{ pack, path: flags.out }], warnings, flags);
  } catch (error) {
    if (error instanceof CompileError) return finishBuild([], error.diagnostics, flags);
    throw error;
  }
}
