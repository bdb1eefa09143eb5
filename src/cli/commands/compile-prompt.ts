import { CompileError, type Diagnostic } from "../../compiler/index.js";
import { openPromptFile } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { listed, quote } from "../../support/wording.js";
import { CommandError, type ExitCode } from "../command.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { compileOptions } from "../project.js";
import { finishBuild } from "../write.js";

interface Flags extends BuildFlags, JsonFlag {
  prompt: string;
  out: string;
  tools?: string;
}

async function compileFile(flags: Flags, onWarning: (warning: Diagnostic) => void): Promise<Pack> {
  const file = await openPromptFile(flags.prompt, { ...compileOptions(flags), tools: flags.tools });
  const [taskType, ...others] = file.taskTypes;
  if (taskType === undefined) throw new CommandError(`${quote(flags.prompt)} holds no prompt.`);
  if (others.length > 0) {
    const message = `${quote(flags.prompt)} holds several prompts: ${listed(file.taskTypes)}.`;
    throw new CommandError(message, "Pass it to promptpack compile instead.");
  }
  return file.compile(taskType, onWarning);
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
