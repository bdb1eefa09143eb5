import type { CompileOptions } from "../compiler/index.js";
import { ProjectService, type WorkspaceBuild } from "../compiler/service.js";
import { EXIT, type ExitCode, UsageError } from "./command.js";
import { printFailure } from "./output.js";
import { untilStopped } from "./until-stopped.js";

/** Hands each build to `finish` until the user stops it. Only wrong usage at the start ends it early. */
export async function watchProject(
  options: CompileOptions,
  finish: (build: WorkspaceBuild) => ExitCode,
  pathsOf: (build: WorkspaceBuild) => string[],
): Promise<ExitCode> {
  const stopped = untilStopped();
  let isMisused = false;
  const watcher = await new ProjectService(options).watch({
    onBuild(build) {
      if (finish(build) !== EXIT.ok) process.stderr.write("Nothing was written.\n");
    },
    outputs: { pathsOf, restore: finish },
    onError(error) {
      isMisused ||= error instanceof UsageError;
      printFailure(error);
    },
  });
  const exitCode = isMisused ? EXIT.usage : EXIT.ok;
  if (exitCode === EXIT.ok) {
    process.stderr.write("Watching for changes. Press Ctrl-C to stop.\n");
    await stopped;
  }
  await watcher.close();
  return exitCode;
}
