import type { Plugin, ViteDevServer } from "vite";
import type { Watcher } from "../../compiler/index.js";
import type { ProjectBuild } from "../../compiler/service.js";
import { describe, errorsOf, type Project, warningsOf } from "../project.js";
import { logOf, rollupHooks } from "./rollup.js";
import { assertModulesFresh, rerunImporters, type VitestContext, watchesFiles } from "./vitest.js";

interface Serving {
  /** Whether to build again after each change. */
  watches: boolean;
  /** Hears of each build, good or not, once the modules would load from it. */
  onAccepted(): void;
}

/** Keeps a dev server's modules in step with the prompts. */
async function serve(
  server: ViteDevServer,
  project: Project,
  ids: RegExp,
  { watches, onAccepted }: Serving,
): Promise<Watcher | undefined> {
  const { logger } = server.config;
  const { hot } = server.environments.client;
  const warn = (message: string): void => logger.warn(message, { timestamp: true });
  let showError: (() => void) | undefined;
  // A page that opened during an error has no working module to update.
  let isPageBroken = false;

  const onBuild = async (build: ProjectBuild): Promise<void> => {
    const errors = errorsOf(build);
    const warnings = warningsOf(build);
    project.accept(build, warn);
    onAccepted();
    if (warnings.length > 0) warn(describe(warnings));
    showError = undefined;
    if (errors.length > 0) {
      const { message, id, loc } = logOf(errors, project);
      logger.error(message, { timestamp: true });
      showError = () => hot.send({ type: "error", err: { message, id, loc, stack: "", plugin: "promptpack" } });
      return showError();
    }
    for (const environment of Object.values(server.environments)) {
      const modules = [...environment.moduleGraph.idToModuleMap].filter(([id]) => ids.test(id));
      for (const [, module] of modules) {
        environment.moduleGraph.invalidateModule(module);
        await environment.reloadModule(module);
        // One that failed to load, as for want of its pack, is linked to nothing that could take an update.
        isPageBroken ||= module.isSelfAccepting === undefined;
      }
    }
    if (isPageBroken) hot.send({ type: "full-reload" });
    isPageBroken = false;
  };

  hot.on("vite:client:connect", () => {
    isPageBroken ||= showError !== undefined;
    showError?.();
  });
  if (watches) return project.service.watch({ onBuild, onError: (error) => logger.error(String(error)) });
  await onBuild(await project.service.build());
  return undefined;
}

export function viteHooks(open: (root: string) => Project, ids: RegExp): Partial<Plugin> {
  let project: Project;
  let isServing = false;
  const { buildStart, closeWatcher } = rollupHooks(() => project);
  // By environment, because a restart opens the new server before it closes the old one.
  const watchers = new WeakMap<object, Watcher | undefined>();
  let afterBuild = (): void => {};
  const start = async (server: ViteDevServer, watches: boolean): Promise<void> => {
    const onAccepted = (): void => afterBuild();
    watchers.set(server.environments.client, await serve(server, project, ids, { watches, onAccepted }));
  };
  const hooks: Partial<Plugin> & { configureVitest(context: VitestContext): Promise<void> } = {
    // Vite's scan does not look inside our modules, and finding these late would reload the page.
    config: () => ({ optimizeDeps: { include: ["promptpack", "promptpack/dialects", "promptpack/module"] } }),
    configResolved({ root, command }) {
      project = open(root);
      isServing = command === "serve";
    },
    configureServer: (server) => start(server, watchesFiles(server)),
    async configureVitest({ vitest, project: { vite: server } }) {
      if (!vitest.config.watch) return assertModulesFresh(await project.current());
      // Of a run with several projects, only the root's server watches files.
      if (!watchesFiles(server)) await start(server, true);
      afterBuild = () => rerunImporters(vitest, server, ids);
    },
    async buildStart() {
      if (!isServing) await buildStart.call(this);
    },
    closeWatcher,
    async closeBundle() {
      await watchers.get(this.environment)?.close();
    },
  };
  return hooks;
}
