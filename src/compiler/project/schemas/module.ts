import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import type { BuildFailure, Metafile } from "esbuild";
import { messageOf } from "../../../runtime/error.js";
import { normalPath } from "../../../support/files.js";
import { lazyPackage } from "../../lazy.js";

const esbuild = lazyPackage<typeof import("esbuild")>("esbuild");

export interface ModuleRun {
  /** The module and what it imports, but for installed packages, as absolute paths. Some may not exist. */
  inputs: string[];
  exports?: object;
  /** Why it has no exports. */
  fault?: string;
}

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];

/** Whether Node can load this package by itself. A workspace's package may be TypeScript, and may be edited. */
function isInstalled(specifier: string, path: string): boolean {
  try {
    return isBuiltin(specifier) || /node_modules.*\.(?:[cm]?js|node)$/.test(createRequire(path).resolve(specifier));
  } catch {
    // esbuild looks for it next, and reports it if it is not there.
    return false;
  }
}

const packagesIn = ({ inputs }: Metafile): string[] =>
  Object.values(inputs).flatMap(({ imports }) => imports.flatMap(({ external, path }) => (external ? path : [])));

/** The compiler is synchronous, so this is CommonJS, and esbuild can take no plugin. */
function bundle(path: string): { code: string; inputs: string[] } {
  const build = (externals: { packages: "external" } | { external: string[] }) =>
    esbuild().buildSync({
      ...externals,
      entryPoints: [path],
      absWorkingDir: dirname(path),
      bundle: true,
      write: false,
      metafile: true,
      format: "cjs",
      platform: "node",
      target: `node${process.versions.node}`,
      logLevel: "silent",
      define: {
        "import.meta.url": JSON.stringify(pathToFileURL(path).href),
        "import.meta.filename": "__filename",
        "import.meta.dirname": "__dirname",
      },
    });
  let built = build({ packages: "external" });
  const packages = packagesIn(built.metafile);
  const external = packages.filter((specifier) => isInstalled(specifier, path));
  if (external.length < packages.length) built = build({ external });
  const inputs = Object.keys(built.metafile.inputs).filter((input) => !input.includes("node_modules/"));
  return {
    code: built.outputFiles[0]?.text ?? "",
    inputs: [path, ...inputs.map((one) => resolve(dirname(path), one))],
  };
}

function failedBuild(path: string, { errors }: BuildFailure): ModuleRun {
  const inputs = errors.flatMap(({ text, location }) => {
    if (!location) return [];
    const file = resolve(dirname(path), location.file);
    const missing = /^Could not resolve "(\..*?)(?:\.[cm]?js)?"$/.exec(text)?.[1];
    return [file, ...(missing ? ["", ...EXTENSIONS].map((end) => resolve(dirname(file), missing + end)) : [])];
  });
  const { text = "", location } = errors[0] ?? {};
  const where = location && normalPath(relative(dirname(path), resolve(dirname(path), location.file)));
  const reason = text.startsWith("Top-level await") ? "A schema's module cannot have a top-level await" : text;
  return { inputs: [path, ...inputs], fault: location ? `${reason} (${where}:${location.line})` : reason };
}

function run(path: string): ModuleRun {
  let inputs = [path];
  try {
    const bundled = bundle(path);
    inputs = bundled.inputs;
    const module = { exports: {} };
    const parameters = ["module", "exports", "require", "__filename", "__dirname"];
    const body = compileFunction(bundled.code, parameters, { filename: path });
    body(module, module.exports, createRequire(path), path, dirname(path));
    return { inputs, exports: module.exports };
  } catch (error) {
    const isBuildFailure = error instanceof Error && "errors" in error && "warnings" in error;
    return isBuildFailure ? failedBuild(path, error as BuildFailure) : { inputs, fault: messageOf(error) };
  }
}

function contentOf(path: string): string | undefined {
  try {
    return readFileSync(path, "latin1");
  } catch {
    // It is gone, and the next run says so.
    return undefined;
  }
}

const lastRuns = new Map<string, ModuleRun & { contents: (string | undefined)[] }>();

/** Runs a module of the user's, unless it ran before and none of its files has changed. `path` is absolute. */
export function runModule(path: string): ModuleRun {
  const last = lastRuns.get(path);
  const before = new Map(last?.inputs.map((input) => [input, contentOf(input)]));
  if (last?.exports && last.inputs.every((input, index) => before.get(input) === last.contents[index])) return last;
  const next = run(path);
  // A failed build does not list its files, and an edit of any of them may mend it.
  const inputs = [...new Set([...next.inputs, ...(next.exports ? [] : before.keys())])];
  // If a file changed during the run, its older content makes the next build run it again.
  const contents = inputs.map((input) => before.get(input) ?? contentOf(input));
  lastRuns.set(path, { ...next, inputs, contents });
  return { ...next, inputs };
}
