import type { Config } from "../format/index.js";

/**
 * Gives `promptpack.config.ts` its types.
 *
 * @example
 * export default defineConfig({ id: "support", strict: true, types: "support.pack.d.ts" });
 */
export function defineConfig(config: Config): Config;
export function defineConfig(configs: Config[]): Config[];
export function defineConfig(config: Config | Config[]): Config | Config[] {
  return config;
}
