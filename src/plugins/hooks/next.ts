import { relative } from "node:path";
import { formatDiagnostics } from "../../compiler/index.js";
import { outputPaths, type ProjectBuild, ProjectService, writeOutputs } from "../../compiler/service.js";
import { messageOf } from "../../runtime/error.js";
import { normalPath } from "../../support/files.js";
import { sha256Hex } from "../../support/sha256.js";
import type { PluginOptions } from "../options.js";

interface Tracing {
  outputFileTracingIncludes?: Record<string, string[]>;
}

const EVERY_ROUTE = "/*";

const serviceFor = (root: string, { config, from, strict }: PluginOptions): ProjectService =>
  new ProjectService({ cwd: root, config, from, strict });

/** The workers of a build load the config again. They inherit the environment, which tells them what has been said. */
function reportOnce(text: string): void {
  const mark = sha256Hex(text);
  if (text !== "" && process.env.PROMPTPACK_REPORTED !== mark) console.error(text);
  process.env.PROMPTPACK_REPORTED = mark;
}

/** Next.js deploys only the files that it can trace, and it cannot see the path in `loadPack("dist/app.pack.json")`. */
function withPacksTraced<Config extends Tracing>(config: Config, root: string, { builds }: ProjectBuild): Config {
  // Turbopack fails on a pattern that leaves its root, even if the app never reads that file.
  const packs = builds
    .map(({ plan }) => normalPath(relative(root, plan.out)))
    .filter((path) => !path.startsWith("../"));
  if (packs.length === 0) return config;
  const includes = config.outputFileTracingIncludes;
  const traced = [...(includes?.[EVERY_ROUTE] ?? []), ...packs.map((path) => `./${path}`)];
  return { ...config, outputFileTracingIncludes: { ...includes, [EVERY_ROUTE]: traced } };
}

/** Writes what `promptpack compile` would, or throws. */
export async function compileForBuild<Config extends object>(
  config: Config,
  root: string,
  options: PluginOptions,
): Promise<Config> {
  const build = await serviceFor(root, options).build();
  const report = formatDiagnostics(build.diagnostics).trimEnd();
  if (build.packs.length === 0) {
    const message = `promptpack cannot compile the prompts of ${root}.\n\n${report}\n`;
    // Next.js prints the stack, and the fault is not in this code.
    throw Object.assign(new Error(message), { stack: message });
  }
  reportOnce(report);
  writeOutputs(build);
  return withPacksTraced(config, root, build);
}

const watchers = new Map<string, Promise<unknown>>();

/** Resolves after the first build. Next.js sees the files that later builds write, and reloads what imports them. */
export async function watchForDevelopment(root: string, options: PluginOptions): Promise<void> {
  const key = JSON.stringify([root, options]);
  if (!watchers.has(key)) watchers.set(key, watch(serviceFor(root, options)));
  await watchers.get(key);
}

function watch(service: ProjectService): Promise<unknown> {
  let hasFailed = false;
  return service.watch({
    // Short-lived commands load the config in this phase too, and nothing tells us when they are done.
    keepsAlive: false,
    outputs: { pathsOf: outputPaths, restore: writeOutputs },
    onBuild(build) {
      const isGood = build.packs.length > 0;
      if (build.diagnostics.length > 0) console.error(formatDiagnostics(build.diagnostics).trimEnd());
      writeOutputs(build);
      if (!isGood) console.error("promptpack wrote nothing, so the app keeps the last prompts that compiled.");
      else if (hasFailed) console.log("promptpack: the prompts compile again.");
      hasFailed = !isGood;
    },
    onError: (error) => console.error(`promptpack: ${messageOf(error)}`),
  });
}
