import { resolve } from "node:path";
import type { PluginOptions } from "./options.js";

export interface NextOptions extends PluginOptions {
  /** The app's folder. The default is the working folder, which is wrong for `next build some/folder`. */
  root?: string;
}

/** Next.js's own type for a config that is a function. */
export type NextConfigFunction<Config> = (phase: string, context: { defaultConfig: Config }) => Promise<Config>;

type GivenConfig<Config> =
  Config | Promise<Config> | ((phase: string, context: { defaultConfig: Config }) => Config | Promise<Config>);

const DEVELOPMENT = "phase-development-server";
/** `next start` and `next info` load the config too, where the sources may be gone. */
const COMPILING_PHASES = [DEVELOPMENT, "phase-production-build", "phase-analyze", "phase-test"];

/**
 * Wraps a Next.js config, so that `next build` first compiles the prompts and `next dev` compiles them on each edit.
 * It adds nothing to the bundler, so it works with Turbopack and with webpack.
 *
 * @example
 * export default withPromptpack({ output: "standalone" });
 */
export function withPromptpack<Config extends object>(
  nextConfig?: GivenConfig<Config>,
  { root = ".", ...options }: NextOptions = {},
): NextConfigFunction<Config> {
  return async (phase, context) => {
    const config =
      (await (typeof nextConfig === "function" ? nextConfig(phase, context) : nextConfig)) ?? ({} as Config);
    if (!COMPILING_PHASES.includes(phase)) return config;
    const { compileForBuild, watchForDevelopment } = await import("./hooks/next.js");
    if (phase !== DEVELOPMENT) return compileForBuild(config, resolve(root), options);
    await watchForDevelopment(resolve(root), options);
    return config;
  };
}

export default withPromptpack;
