import type { RollupLog } from "rollup";
import type { Diagnostic } from "../../compiler/index.js";
import { hasLocation } from "../../compiler/service.js";
import { describe, errorsOf, type Project, warningsOf } from "../project.js";
import { WatchGaps } from "./watch-gaps.js";

type Log = Pick<RollupLog, "message" | "id" | "loc" | "pluginCode">;

/** What Rollup's and Vite's contexts share. */
interface Context {
  meta: { watchMode: boolean };
  addWatchFile(path: string): void;
  warn(log: Log | string): void;
  error(log: Log): never;
}

/** A build ends with one error, so that one tells of them all and stands at the first. Its column counts from 0. */
export function logOf(diagnostics: Diagnostic[], project: Project): Log {
  const log = { message: describe(diagnostics), pluginCode: diagnostics[0]?.code };
  const first = diagnostics.find(hasLocation);
  if (!first) return log;
  const file = project.pathOf(first.file);
  return { ...log, id: file, loc: { file, line: first.line, column: first.column - 1 } };
}

async function startBuild(context: Context, project: Project): Promise<void> {
  const build = await project.refresh((message) => context.warn(message));
  const { files, folders } = build.inputs();
  for (const path of [...folders, ...files]) context.addWatchFile(path);
  for (const warning of warningsOf(build)) context.warn(logOf([warning], project));
  const errors = errorsOf(build);
  if (errors.length > 0) context.error(logOf(errors, project));
}

interface BuildHooks {
  buildStart(this: Context): Promise<void>;
  closeWatcher(): Promise<void>;
}

export function rollupHooks(project: () => Project): BuildHooks {
  let gaps: WatchGaps | undefined;
  return {
    async buildStart() {
      if (this.meta.watchMode) gaps ??= new WatchGaps(console.error);
      if (gaps) this.addWatchFile(gaps.signal);
      await startBuild(this, project()).finally(async () => gaps?.follow(await project().current()));
    },
    async closeWatcher() {
      await gaps?.close();
      gaps = undefined;
    },
  };
}
