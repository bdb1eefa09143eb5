import type { Plugin } from "esbuild";
import type { PluginOptions } from "./options.js";
import { plugin } from "./plugin.js";

/**
 * Lets esbuild bundle `~promptpack/<id>`, whose default export is that pack's `Registry`.
 *
 * @example
 * await build({ entryPoints: ["src/main.ts"], bundle: true, outdir: "dist", plugins: [promptpack()] });
 */
export default function promptpack(options?: PluginOptions): Plugin {
  return plugin.esbuild(options);
}
