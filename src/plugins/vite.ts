import type { Plugin } from "vite";
import type { PluginOptions } from "./options.js";
import { plugin } from "./plugin.js";

/**
 * Lets Vite bundle `~promptpack/<id>`, whose default export is that pack's `Registry`.
 *
 * @example
 * export default defineConfig({ plugins: [promptpack()] });
 */
export default function promptpack(options?: PluginOptions): Plugin {
  return plugin.vite(options);
}
