import { resolve } from "node:path";
import { outputPaths, type WorkspaceBuild } from "../../compiler/service.js";
import { listed } from "../../support/wording.js";
import { type ExitCode, UsageError } from "../command.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { buildProject, compileOptions } from "../project.js";
import { finishBuild, isStandardOutput, plannedModules } from "../write.js";

type Flags = BuildFlags & JsonFlag & { out?: string; watch?: boolean };

export async function run(flags: Flags, paths: string[]): Promise<ExitCode> {
  if (!flags.watch) return finish(await buildProject(flags, paths), flags);
  const { watchProject } = await import("../watch.js");
  return watchProject(
    compileOptions(flags, paths),
    (build) => finish(build, flags),
    (build) => filesWritten(build, flags),
  );
}

const filesWritten = (build: WorkspaceBuild, { out }: Flags): string[] =>
  outputPaths(build, out)
    .filter((path) => !isStandardOutput(path))
    .map((path) => resolve(path));

function finish(build: WorkspaceBuild, flags: Flags): ExitCode {
  const { builds, packs, diagnostics } = build;
  if ((flags.out ?? flags.types) !== undefined && builds.length > 1) {
    const flag = flags.out === undefined ? "--types" : "--out";
    const ids = listed(builds.map(({ plan }) => plan.config.id));
    throw new UsageError(`${flag} takes one pack, but the config has several.`, `Choose one with --id: ${ids}.`);
  }
  const outputs = builds.flatMap(({ pack, plan }) =>
    pack && packs.includes(pack) ? { pack, path: flags.out ?? plan.out, types: plan.types } : [],
  );
  return finishBuild(outputs, diagnostics, flags, plannedModules(build));
}
