import type { RspackPluginInstance } from "@rspack/core";
import type { PluginOptions } from "./options.js";
import { plugin } from "./plugin.js";

/**
 * Lets Rspack bundle `~promptpack/<id>`, whose default export is that pack's `Registry`.
 *
 * @example
 * export default { entry: "./src/main.js", plugins: [promptpack()] };
 */
export default function promptpack(options?: PluginOptions): RspackPluginInstance {
  return plugin.rspack(options);
}
