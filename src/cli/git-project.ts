import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { CompileError } from "../compiler/index.js";
import { isError, openWorkspace, type Workspace } from "../compiler/service.js";
import { quote } from "../support/wording.js";
import { CommandError } from "./command.js";
import type { BuildFlags } from "./flags.js";
import type { InCopy } from "./git.js";
import { printDiagnostics } from "./output.js";
import { compileOptions } from "./project.js";

/** An absolute `include` would lead back to the work tree. */
async function workspaceInCopy(flags: BuildFlags, inCopy: InCopy): Promise<Workspace> {
  const config = flags.config && inCopy(flags.config);
  const workspace = await openWorkspace({ ...compileOptions(flags), cwd: inCopy("."), config });
  for (const item of workspace.packs.flatMap(({ include = [] }) => include))
    if (isAbsolute(item.path)) item.path = inCopy(item.path);
  return workspace;
}

/** Says which side a failed build is of. */
export function refuseCommit(name: string, error: unknown): never {
  if (!(error instanceof CompileError)) throw error;
  printDiagnostics(error.diagnostics.filter(isError));
  throw new CommandError(`The project does not build as of ${quote(name)}.`);
}

/** Runs `build` on the project as of a commit. One from before the project gives undefined, and that is no fault. */
export async function buildInCopy<T>(
  name: string,
  flags: BuildFlags,
  inCopy: InCopy,
  build: (workspace: Workspace) => T,
): Promise<T | undefined> {
  if (flags.config && !existsSync(inCopy(flags.config))) return undefined;
  try {
    return build(await workspaceInCopy(flags, inCopy));
  } catch (error) {
    const isEmpty = error instanceof CompileError && error.diagnostics.every(({ code }) => code === "project-empty");
    return isEmpty ? undefined : refuseCommit(name, error);
  }
}
