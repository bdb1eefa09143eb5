#!/usr/bin/env node
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { importUrl } from "../support/import-url.js";
import type { ExitCode } from "./command.js";

/** What scripts/build-compile-script.ts makes of program.ts. */
type CompileScript = (
  require: NodeJS.Require,
  moduleUrl: string,
  hostImport: typeof importUrl,
) => typeof import("./program.js");

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** People wait for `compile`, and Node takes longer to load its modules than a small project takes to build. */
async function runCompileScript(args: string[]): Promise<ExitCode> {
  const { runCachedScript } = await import("./cached-script.js");
  const cacheFile = beside(`../cache/compile-${process.version}-${process.arch}.bin`);
  const { value, save } = runCachedScript(beside("compile-script.js"), cacheFile);
  const { runProgram } = (value as CompileScript)(createRequire(import.meta.url), import.meta.url, importUrl);
  const exitCode = await runProgram(args);
  // V8 compiles a function when it is first called, so only a whole build makes a useful cache.
  if (exitCode === 0) save();
  // Once all output is taken, there is no need to wait for Node to take a large heap apart.
  process.once("beforeExit", () => process.exit());
  return exitCode;
}

const args = process.argv.slice(2);
const isCompile = args[0] === "compile" && !args.includes("--help") && !args.includes("-h");

// Setting the code, rather than exiting, lets a slow pipe take all of the output.
process.exitCode = await (isCompile ? runCompileScript(args) : (await import("./program.js")).runProgram(args));
