import { CompileError } from "../compiler/index.js";
import {
  type PackBuild,
  type PromptSource,
  promptNotFound,
  saveChange,
  type WorkspaceBuild,
} from "../compiler/service.js";
import type { Pack, PromptSpec } from "../format/index.js";
import type { ProjectFlags } from "./flags.js";
import { printDiagnostics } from "./output.js";
import { buildProject } from "./project.js";

export interface ProjectPrompt {
  source: PromptSource;
  pack: Pack;
  build: PackBuild;
}

/** The prompts of these names, or all of them. Prints the build's warnings, and throws its errors. */
export function promptsOf(project: WorkspaceBuild, names: string[]): ProjectPrompt[] {
  if (!project.pack) throw new CompileError(project.diagnostics);
  printDiagnostics(project.diagnostics);
  const all = project.builds.flatMap((build) =>
    build.prompts.map(({ source }) => ({ source, pack: build.pack as Pack, build })),
  );
  const known = all.map(({ source }) => source.name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw promptNotFound(unknown, known);
  return all.filter(({ source }) => names.length === 0 || names.includes(source.name));
}

/** Builds the project, and gives the prompts of these names, or all of them. Throws the diagnostics of a failed build. */
export async function projectPrompts(
  flags: ProjectFlags,
  names: string[],
): Promise<{ project: WorkspaceBuild; prompts: ProjectPrompt[] }> {
  const project = await buildProject({ config: flags.config, id: flags.id, env: flags.env, from: flags.from });
  return { project, prompts: promptsOf(project, names) };
}

/** Changes a prompt in its own file. Gives the file. */
export const rewritePrompt = (
  { source, build }: ProjectPrompt,
  root: string,
  change: (spec: PromptSpec) => PromptSpec,
): string => saveChange(root, build.plan, source.name, change);
