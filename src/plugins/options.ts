import type { CompileOptions } from "../compiler/index.js";

export interface PluginOptions {
  /** A config, or the path of its file from the bundler's root. By default the file is looked for in that root. */
  config?: CompileOptions["config"];
  /** The format of the sources, as `--from` names it. */
  from?: CompileOptions["from"];
  /** Whether every warning is an error, in place of the config's `strict`. */
  strict?: boolean;
}
