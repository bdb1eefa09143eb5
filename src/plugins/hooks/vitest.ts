import type { ViteDevServer } from "vite";
import type { ProjectBuild } from "../../compiler/service.js";

/** What we use of the argument of Vitest's `configureVitest` hook. */
export interface VitestContext {
  vitest: { config: { watch: boolean }; vite: ViteDevServer };
  project: { vite: ViteDevServer };
}

export const watchesFiles = (server: ViteDevServer): boolean => server.config.server.watch !== null;

/** A failed build leaves the config's `module` as it was, and tests would pass on the old prompts. */
export function assertModulesFresh({ packs, workspace }: ProjectBuild): void {
  if (packs.length === 0 && workspace.packs.some(({ module }) => module))
    throw new Error("promptpack cannot compile the prompts, so their module is out of date.");
}

/** Vitest reruns the tests that depend on a changed file. Our modules are no files, so their importers stand in. */
export function rerunImporters(vitest: VitestContext["vitest"], server: ViteDevServer, ids: RegExp): void {
  const importers = new Set<string>();
  for (const { moduleGraph } of Object.values(server.environments)) {
    for (const [id, module] of moduleGraph.idToModuleMap) {
      if (!ids.test(id)) continue;
      moduleGraph.invalidateModule(module);
      for (const { file } of module.importers) if (file && !ids.test(file)) importers.add(file);
    }
  }
  for (const file of importers) vitest.vite.watcher.emit("change", file);
}
