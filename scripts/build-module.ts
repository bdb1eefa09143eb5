import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { licencesOf } from "./licences.js";

/* The code behind generated modules: `promptpack/module`, and the bundles that `--standalone` copies. */

const SHARED = {
  bundle: true,
  metafile: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  mainFields: ["module", "main"],
  logLevel: "warning",
} satisfies BuildOptions;

/** There is one `PromptPackError`, which comes from this file. All else is built in. */
const errorsFrom = (path: string): Plugin => ({
  name: "errors-from",
  setup(hooks) {
    hooks.onResolve({ filter: /\/error\.js$/ }, ({ path: imported, resolveDir }) =>
      resolve(resolveDir, imported) === resolve("src/runtime/error.js") ? { path, external: true } : undefined,
    );
  },
});

const SUPPORT = `
export * from "./module/index.ts";
export * from "./runtime/error.ts";`;

const ADAPTERS = `
export * from "./adapters/index.ts";
export { parseOutput, parseToolCall } from "./schemas/index.ts";`;

const INTERPRETER = `
export { Registry } from "./runtime/registry.ts";
export { dialects } from "./dialects/index.ts";`;

/** The file is copied into other projects, so it carries the licences of what it holds. */
async function buildStandalone(outfile: string, contents: string, plugins: Plugin[] = []): Promise<void> {
  const { metafile } = await build({ ...SHARED, stdin: { contents, resolveDir: "src" }, outfile, plugins });
  const licences = `${readFileSync("LICENSE", "utf8")}\n${licencesOf(Object.keys(metafile.inputs))}`;
  const comment = licences.replace(/\r/g, "").replace(/^.*$/gm, (line) => `// ${line}`.trimEnd());
  writeFileSync(outfile, `${readFileSync(outfile, "utf8")}\n${comment}\n`);
}

export async function buildModuleSupport(): Promise<void> {
  await build({
    ...SHARED,
    entryPoints: ["src/module/index.ts"],
    outfile: "dist/lib/module.js",
    plugins: [errorsFrom("./runtime-core.js")],
  });
  await buildStandalone("dist/lib/standalone.js", SUPPORT);
  // The name that the first has in a module's folder.
  const plugins = [errorsFrom("./_promptpack.js")];
  await buildStandalone("dist/lib/standalone-adapters.js", ADAPTERS, plugins);
  await buildStandalone("dist/lib/standalone-interpreter.js", INTERPRETER, plugins);
}
