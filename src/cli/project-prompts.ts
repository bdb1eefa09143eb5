import { resolve } from "node:path";
import type { PackBuild, WorkspaceBuild } from "../compiler/compile.js";
import { CompileError } from "../compiler/diagnostics/diagnostic.js";
import { writeAtomically } from "../compiler/emit/write.js";
import type { PromptSource } from "../compiler/formats/entries.js";
import { promptNotFound } from "../compiler/kit/repository.js";
import { savedPrompt } from "../compiler/kit/save.js";
import { diskFiles } from "../compiler/project/files.js";
import { Sources } from "../compiler/project/sources.js";
import type { Pack, PromptSpec } from "../format/index.js";
import type { ProjectFlags } from "./flags.js";
import { printDiagnostics } from "./output.js";
import { buildProject } from "./project.js";

export interface ProjectPrompt {
  source: PromptSource;
  pack: Pack;
  build: PackBuild;
}

/** Builds the project, and gives the prompts of these names, or all of them. Throws the diagnostics of a failed build. */
export async function projectPrompts(
  flags: ProjectFlags,
  names: string[],
): Promise<{ project: WorkspaceBuild; prompts: ProjectPrompt[] }> {
  const project = await buildProject({ config: flags.config, id: flags.id, env: flags.env });
  if (!project.pack) throw new CompileError(project.diagnostics);
  printDiagnostics(project.diagnostics);
  const all = project.builds.flatMap((build) =>
    build.prompts.map(({ source }) => ({ source, pack: build.pack as Pack, build })),
  );
  const known = all.map(({ source }) => source.name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw promptNotFound(unknown, known);
  return { project, prompts: all.filter(({ source }) => names.length === 0 || names.includes(source.name)) };
}

/** Changes a prompt in its own file, as that is now, and keeps the file's comments. Gives the file. */
export function rewritePrompt(
  { source, build }: ProjectPrompt,
  root: string,
  change: (spec: PromptSpec) => PromptSpec,
): string {
  const sources = new Sources(diskFiles(root), build.plan);
  const current = sources.prompts.get(source.name);
  if (!current) throw promptNotFound(source.name, [...sources.prompts.keys()]);
  const { file, text } = savedPrompt({ ...current, spec: change(structuredClone(current.spec)) }, sources, undefined);
  writeAtomically(resolve(root, file), text);
  return file;
}
