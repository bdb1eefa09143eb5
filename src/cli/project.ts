import type { CompileOptions } from "../compiler/index.js";
import { buildOnce, openWorkspace, type Workspace, type WorkspaceBuild } from "../compiler/service.js";
import { convert } from "../runtime/variables.js";
import { splitAssignments } from "./assignments.js";
import type { BuildFlags } from "./flags.js";

/** As text, "false" would pass an `#if`. The compiler converts all else by its declared type, or its use. */
export const buildVars = (assignments: string[]): Record<string, unknown> =>
  Object.fromEntries(splitAssignments(assignments).map(([name, text]) => [name, convert(text, "boolean") ?? text]));

export function compileOptions(flags: BuildFlags, paths: string[] = []): CompileOptions {
  const { config, id, env, from, target, strict, timestamp, types, module, standalone } = flags;
  return {
    config,
    id,
    env,
    from,
    target,
    strict,
    timestamp,
    types,
    module,
    standalone,
    paths,
    vars: flags.var && buildVars(flags.var),
  };
}

export const buildProject = (flags: BuildFlags, paths?: string[]): Promise<WorkspaceBuild> =>
  buildOnce(compileOptions(flags, paths));

/** The project's config alone. Throws its faults. */
export const projectConfig = ({ config }: { config?: string }): Promise<Workspace> => openWorkspace({ config });
