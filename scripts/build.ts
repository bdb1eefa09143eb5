import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { buildCompileScript } from "./build-compile-script.js";
import { buildModuleSupport } from "./build-module.js";
import { buildDeclarations } from "./declarations.js";
import { licencesOf } from "./licences.js";
import { declarationFiles, manifest } from "./manifest.js";
import { narrowDoors } from "./narrow-doors.js";
import { requiredBuiltins } from "./required-builtins.js";
import { importRuntimeCore, runtimeCore } from "./runtime-core.js";
import { validatorFiles } from "./validators.js";

const ENTRY_POINTS = {
  adapters: "src/adapters/index.ts",
  langchain: "src/adapters/langchain-template.ts",
  dialects: "src/dialects/index.ts",
  schemas: "src/schemas/index.ts",
  evaluate: "src/evaluate/index.ts",
  engine: "src/engine/index.ts",
  "ai-sdk": "src/engine/providers/ai-sdk.ts",
  hub: "src/hub/index.ts",
  "hub-worker": "src/hub/jobs/worker.ts",
  compiler: "src/compiler/index.ts",
  client: "src/client/index.ts",
  vite: "src/plugins/vite.ts",
  rollup: "src/plugins/rollup.ts",
  esbuild: "src/plugins/esbuild.ts",
  webpack: "src/plugins/webpack.ts",
  rspack: "src/plugins/rspack.ts",
  next: "src/plugins/next.ts",
  cli: "src/cli/main.ts",
  "last-commit-worker": "src/cli/testing/last-commit-worker.ts",
};

for (const [path, text] of Object.entries(validatorFiles())) writeFileSync(path, text);
rmSync("dist/lib", { recursive: true, force: true });

/**
 * A library that is only a development dependency is built in. Those are the ones made of many small files, which Node
 * is slow to load, and the tokenizer, of whose encodings we need one.
 */
const SHARED = {
  bundle: true,
  metafile: true,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  logLevel: "warning",
} satisfies BuildOptions;

const LIBRARY = {
  ...SHARED,
  // Its build for Node is CommonJS, which an ES module cannot hold.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  define: { PROMPTPACK_VERSION: JSON.stringify(manifest.version) },
} satisfies BuildOptions;

await build({ ...SHARED, ...runtimeCore, format: "esm" });
// Apart from the other entry points, so that it imports none of their shared chunks.
await build({
  ...SHARED,
  entryPoints: ["src/runtime/index.ts"],
  outfile: "dist/lib/runtime.js",
  format: "esm",
  plugins: [importRuntimeCore],
});
const library = await build({
  ...LIBRARY,
  plugins: [importRuntimeCore, requiredBuiltins, narrowDoors],
  entryPoints: ENTRY_POINTS,
  outdir: "dist/lib",
  chunkNames: "[name]-[hash]",
  splitting: true,
  format: "esm",
});
const compileScript = await buildCompileScript({ ...LIBRARY, plugins: [narrowDoors] });
// CommonJS, because the compiler is synchronous and loads it only on first use.
const tokenizer = await build({
  ...SHARED,
  entryPoints: ["gpt-tokenizer/encoding/o200k_base"],
  outfile: "dist/lib/tokenizer.cjs",
  minify: true,
  charset: "utf8",
});
await buildModuleSupport();
chmodSync("dist/lib/cli.js", 0o755);
const { studio } = await import("./build-studio.js");
const inputs = [library, compileScript, tokenizer, studio].flatMap(({ metafile }) => Object.keys(metafile.inputs));
// The validators were bundled when they were generated.
writeFileSync("dist/lib/LICENSES.txt", licencesOf([...inputs, "node_modules/ajv", "node_modules/ajv-formats"]));

buildDeclarations([...declarationFiles.values()]);
