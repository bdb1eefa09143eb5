import type { Pack } from "../format/index.js";
import { diskFiles, type Files } from "../support/files.js";
import { type Build, type BuildRequest, build } from "./build.js";
import { WORKSPACE_CHECKS } from "./check/index.js";
import { withLevels } from "./check/levels.js";
import { nameCollisions } from "./check/module-names.js";
import { toDiagnostics } from "./diagnostics/diagnostic.js";
import { type Finding, isError } from "./diagnostics/finding.js";
import type { Diagnostic } from "./diagnostics/types.js";
import { readLockfile } from "./project/lockfile.js";
import type { FileCache } from "./project/read-file.js";
import { Sources } from "./project/sources.js";
import { type CompileOptions, loadWorkspace, type PackPlan, type Workspace } from "./project/workspace.js";

export interface CompileResult {
  /** Absent if there is an error. With several packs, the first. */
  pack?: Pack;
  /** Every pack of the config, or none if there is an error. */
  packs: Pack[];
  diagnostics: Diagnostic[];
}

export interface PackBuild extends Build {
  plan: PackPlan;
  sources: Sources;
}

/** All that a build found out, for the command line and the other tools. */
export interface WorkspaceBuild extends CompileResult {
  workspace: Workspace;
  builds: PackBuild[];
}

/** What a rebuild does differently from a first build. */
export interface Reuse {
  files: Files;
  cache?: FileCache;
  buildPrompt?: BuildRequest["buildPrompt"];
}

/** What is unused shows only once every pack has been linked without an error. */
function withWorkspaceChecks(builds: PackBuild[], { isPartial }: Workspace): PackBuild[] {
  if (isPartial || builds.some(({ pack }) => !pack)) return builds;
  const projects = builds.map(({ plan, sources, prompts }) => ({
    ...plan,
    sources,
    prompts,
    tools: [...sources.tools.values()],
  }));
  return projects.map((project, index) => {
    const built = builds[index] as PackBuild;
    const found: Finding[] = [];
    for (const check of WORKSPACE_CHECKS) check(project, (finding) => found.push(finding), projects);
    const findings = [...built.findings, ...withLevels(found, project.config.rules, project.config.strict ?? false)];
    return { ...built, findings, pack: findings.some(isError) ? undefined : built.pack };
  });
}

export function buildWorkspace(workspace: Workspace, reuse?: Reuse): WorkspaceBuild {
  const { files, cache, buildPrompt }: Reuse = reuse ?? { files: diskFiles(workspace.root) };
  const { createdAt } = workspace;
  const separate = workspace.packs.map((plan): PackBuild => {
    const sources = new Sources(files, { ...plan, imports: readLockfile(files, plan.config.hub !== undefined), cache });
    return { ...build({ ...plan, sources, createdAt, strict: plan.config.strict, buildPrompt }), plan, sources };
  });
  const builds = withWorkspaceChecks(separate, workspace);
  const findings = [
    ...[workspace, ...builds].flatMap((part) => part.findings),
    ...builds.flatMap(({ plan, sources }) => (plan.module ? nameCollisions(sources.prompts.values()) : [])),
  ];
  const packs = findings.some(isError) ? [] : builds.flatMap(({ pack }) => pack ?? []);
  return { pack: packs[0], packs, diagnostics: toDiagnostics(findings, workspace.rootFromCwd), workspace, builds };
}

/** One build with all that it found out. A tool that builds again keeps a `ProjectService`. */
export const buildOnce = async (options: CompileOptions): Promise<WorkspaceBuild> =>
  buildWorkspace(await loadWorkspace(options));

/**
 * Builds a project's packs, and writes nothing. A fault in the sources is a diagnostic, never an exception.
 *
 * @example
 * const { pack, diagnostics } = await compile({ env: "prod" });
 * if (!pack) console.error(formatDiagnostics(diagnostics));
 */
export async function compile(options: CompileOptions = {}): Promise<CompileResult> {
  const { pack, packs, diagnostics } = await buildOnce(options);
  return { pack, packs, diagnostics };
}
