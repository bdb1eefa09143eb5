import type { WebpackPluginInstance } from "webpack";
import type { PluginOptions } from "./options.js";
import { plugin } from "./plugin.js";

/**
 * Lets webpack bundle `~promptpack/<id>`, whose default export is that pack's `Registry`.
 *
 * @example
 * export default { entry: "./src/main.js", plugins: [promptpack()] };
 */
export default function promptpack(options?: PluginOptions): WebpackPluginInstance {
  return plugin.webpack(options);
}
