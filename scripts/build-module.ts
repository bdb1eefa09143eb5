import { readFileSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { licencesOf } from "./licences.js";

/* The code behind generated modules: `promptpack/module`, and the two bundles that `--standalone` copies. */

const SHARED = {
  bundle: true,
  metafile: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  mainFields: ["module", "main"],
  logLevel: "warning",
} satisfies BuildOptions;

/** There is one `PromptPackError`. All else is built in, so that a bundler needs to drop nothing of the interpreter. */
const shareErrors: Plugin = {
  name: "share-errors",
  setup(hooks) {
    hooks.onResolve({ filter: /\/error\.js$/ }, () => ({ path: "./runtime-core.js", external: true }));
  },
};

const STANDALONE = `
export * from "./module/index.ts";
export * from "./adapters/index.ts";
export { PromptPackError } from "./runtime/error.ts";
export { parseOutput, parseToolCall } from "./schemas/index.ts";`;

const INTERPRETER = `
export { Registry } from "./runtime/registry.ts";
export { dialects } from "./dialects/index.ts";`;

/** The file is copied into other projects, so it carries the licences of what it holds. */
async function buildStandalone(outfile: string, contents: string): Promise<void> {
  const { metafile } = await build({ ...SHARED, stdin: { contents, resolveDir: "src" }, outfile });
  const licences = `${readFileSync("LICENSE", "utf8")}\n${licencesOf(Object.keys(metafile.inputs))}`;
  const comment = licences.replace(/\r/g, "").replace(/^.*$/gm, (line) => `// ${line}`.trimEnd());
  writeFileSync(outfile, `${readFileSync(outfile, "utf8")}\n${comment}\n`);
}

export async function buildModuleSupport(): Promise<void> {
  await build({
    ...SHARED,
    entryPoints: ["src/module/index.ts"],
    outfile: "dist/lib/module.js",
    plugins: [shareErrors],
  });
  await buildStandalone("dist/lib/standalone.js", STANDALONE);
  await buildStandalone("dist/lib/standalone-interpreter.js", STANDALONE + INTERPRETER);
}
