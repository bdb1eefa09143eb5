import type { CompileResult } from "../compile.js";
import { outputPaths, writeOutputs } from "../emit/outputs.js";
import { Session } from "../project/session.js";
import type { CompileOptions } from "../project/workspace.js";
import { type Watcher, watchSession } from "./loop.js";

export interface WatchOptions extends CompileOptions {
  /** Whether each good build writes the config's `out`, `types` and `module`. The default is true. */
  write?: boolean;
  /** Called after the first build, and after each one whose packs or diagnostics differ from the last. */
  onBuild?(result: CompileResult): unknown;
  /** Called for a failure that is no diagnostic, such as a full disk. The default prints it. Watching goes on. */
  onError?(error: unknown): void;
}

/**
 * Builds a project, and again whenever one of its inputs changes. A build with an error writes nothing.
 *
 * @example
 * const watcher = await watch({ onBuild: ({ diagnostics }) => console.error(formatDiagnostics(diagnostics)) });
 * await watcher.close();
 */
export function watch({
  write = true,
  onBuild,
  onError = console.error,
  ...options
}: WatchOptions = {}): Promise<Watcher> {
  return watchSession(new Session(options), {
    onError,
    outputs: write ? { pathsOf: outputPaths, restore: writeOutputs } : undefined,
    onBuild(build) {
      const { pack, packs, diagnostics } = build;
      if (write) writeOutputs(build);
      return onBuild?.({ pack, packs, diagnostics });
    },
  });
}
