import type { Plugin } from "rollup";
import type { PluginOptions } from "./options.js";
import { plugin } from "./plugin.js";

/**
 * Lets Rollup bundle `~promptpack/<id>`, whose default export is that pack's `Registry`.
 *
 * @example
 * export default { input: "src/main.js", plugins: [promptpack(), nodeResolve()] };
 */
export default function promptpack(options?: PluginOptions): Plugin {
  return plugin.rollup(options);
}
