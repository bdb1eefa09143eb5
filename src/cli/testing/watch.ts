import { existsSync, readFileSync, statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import type { CompileOptions } from "../../compiler/index.js";
import { PathWatcher, type ProjectBuild, ProjectService } from "../../compiler/service.js";
import { sha256Hex } from "../../support/sha256.js";
import { EXIT, type ExitCode } from "../command.js";
import { printFailure } from "../output.js";
import { untilStopped } from "../until-stopped.js";

/** One save is several events, and an editor may leave the file empty between them. */
const SETTLE_MS = 120;

const contentOf = (path: string): string =>
  existsSync(path) && statSync(path).isFile() ? sha256Hex(readFileSync(path)) : "";

/**
 * Tests now, and again whenever a source or a file that `test` names to `onInput` has changed, until the user stops it.
 * `isOutput` tells the files that a run writes, which must not start the next one.
 */
export async function watchTests(
  options: CompileOptions,
  test: (build: ProjectBuild, onInput: (path: string) => void) => Promise<ExitCode>,
  isOutput: (path: string) => boolean,
): Promise<ExitCode> {
  const service = new ProjectService(options);
  let wake = (): void => {};
  let isStopped = false;
  void untilStopped().then(() => {
    isStopped = true;
    wake();
  });
  const watcher = new PathWatcher(() => wake(), printFailure);
  /** What each file held when the last run began. */
  let tested = new Map<string, string>();
  let extras = new Set<string>();
  let exitCode: ExitCode = EXIT.ok;

  while (!isStopped) {
    const changed = new Promise<void>((resolve) => {
      wake = resolve;
    });
    const build = await service.build();
    const { files, folders } = build.inputs();
    const paths = (): string[] => [...new Set([...files, ...extras])].filter((path) => !isOutput(path));
    const now = new Map(paths().map((path) => [path, contentOf(path)]));
    const isFirst = tested.size === 0;
    if (isFirst || now.size !== tested.size || [...now].some(([path, content]) => tested.get(path) !== content)) {
      extras = new Set();
      const outcome = await test(build, (path) => {
        extras.add(path);
        // It is noted before the tests run, so that an edit during the run is not missed.
        if (!now.has(path)) now.set(path, contentOf(path));
      }).catch(printFailure);
      if (isFirst && outcome === EXIT.usage) exitCode = outcome;
      if (exitCode !== EXIT.ok || isStopped) break;
      tested = new Map(paths().map((path) => [path, now.get(path) ?? ""]));
      process.stderr.write("Watching for changes. Press Ctrl-C to stop.\n");
    }
    // A watcher that had to start anew may have missed something.
    if (!(await watcher.follow(build.workspace.root, { files: paths(), folders }))) await changed;
    await delay(SETTLE_MS);
  }
  await watcher.close();
  return exitCode;
}
