import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";

/*
 * The command line once more, with `compile` as its only command, as one script. Node 20 can keep V8's compiled code
 * for a script, but not for ES modules. The script is a function, which src/cli/main.ts calls.
 */

const LOADED_AT_START = ["commander", "eventsource-parser"];

const compileOnly: Plugin = {
  name: "compile-only",
  setup(build) {
    build.onResolve({ filter: /\/commands\// }, ({ path, kind }) =>
      kind === "dynamic-import" && !path.endsWith("/compile.js") ? { path, external: true } : undefined,
    );
    build.onLoad({ filter: /support[\\/]import-url\.ts$/ }, () => ({
      contents: "export const importUrl = hostImport;",
    }));
  },
};

export function buildCompileScript(library: BuildOptions): Promise<{ metafile: Metafile }> {
  return build({
    ...library,
    entryPoints: ["src/cli/program.ts"],
    outfile: "dist/lib/compile-script.js",
    metafile: true,
    format: "cjs",
    plugins: [compileOnly, ...(library.plugins ?? [])],
    external: library.external?.filter((name) => !LOADED_AT_START.includes(name)),
    define: { ...library.define, "import.meta.url": "moduleUrl" },
    supported: { "dynamic-import": false },
    banner: { js: '(function (require, moduleUrl, hostImport) { "use strict"; const module = {};' },
    footer: { js: "return module.exports; })" },
    minifyWhitespace: true,
    lineLimit: 200,
  });
}
