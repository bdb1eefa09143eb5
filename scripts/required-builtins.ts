import { isBuiltin } from "node:module";
import type { Plugin } from "esbuild";

const NAMESPACE = "required-builtin";

/** An ES module has no `require`, so a CommonJS library that is built into one gets Node's modules by an import. */
export const requiredBuiltins: Plugin = {
  name: NAMESPACE,
  setup(build) {
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) =>
      kind === "require-call" && isBuiltin(path) ? { path, namespace: NAMESPACE } : undefined,
    );
    build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({
      contents: `export * from ${JSON.stringify(path)};`,
    }));
  },
};
