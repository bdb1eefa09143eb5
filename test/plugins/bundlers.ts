import { join } from "node:path";
import { onTestFinished, vi } from "vitest";

/*
 * Each real bundler, with the built plugin, bundles main.js to out/main.mjs. `build` and the `report` of `watch` give
 * the bundler's errors and warnings, each as { text, file, line, column } with the column from 0.
 */
const pluginFor = async (name, options) => (await import(`../../dist/lib/${name}.js`)).default(options);
const fromLog = ({ message, loc }) => ({ text: message, ...loc });
const failure = (error) => (error.errors ?? [error]).map(fromLog);

function followRollup(watcher, report) {
  onTestFinished(() => watcher.close());
  watcher.on("event", (event) => {
    if (event.code === "ERROR") report({ errors: failure(event.error) });
    if (event.code === "BUNDLE_END") report({ errors: [] });
  });
}

async function viteBuild(root, options, onwarn, watch) {
  const output = { entryFileNames: "main.mjs" };
  const build = { outDir: "out", lib: { entry: "main.js", formats: ["es"] }, rollupOptions: { output, onwarn }, watch };
  const plugins = [await pluginFor("vite", options)];
  return (await import("vite")).build({ root, configFile: false, logLevel: "silent", plugins, build });
}

async function rollupOptions(root, options, onwarn) {
  const { nodeResolve } = await import("@rollup/plugin-node-resolve");
  const cwd = vi.spyOn(process, "cwd").mockReturnValue(root);
  const pending = pluginFor("rollup", options);
  const plugins = [await pending.finally(() => cwd.mockRestore()), nodeResolve({ rootDir: root })];
  return { input: join(root, "main.js"), output: { file: join(root, "out/main.mjs") }, plugins, onwarn };
}

async function collecting(run) {
  const warnings = [];
  const errors = await run((log) => warnings.push(fromLog(log))).then(() => [], failure);
  return { errors, warnings };
}

async function esbuildContext(root, options, report) {
  const from = (messages) => messages.map(({ text, location }) => ({ text, ...location }));
  const onEnd = ({ errors, warnings }) => void report({ errors: from(errors), warnings: from(warnings) });
  const context = await (await import("esbuild")).context({
    absWorkingDir: root,
    entryPoints: ["main.js"],
    outfile: "out/main.mjs",
    bundle: true,
    format: "esm",
    // esbuild gives this warning only for a package that is linked, not for one inside node_modules.
    logOverride: { "ignored-bare-import": "silent" },
    logLevel: "silent",
    plugins: [await pluginFor("esbuild", options), { name: "report", setup: (build) => build.onEnd(onEnd) }],
  });
  onTestFinished(() => context.dispose());
  return context;
}

function webpackLike(name, library) {
  const create = async (context, options, minimize = false) =>
    (await import(library)).default({
      context,
      mode: "production",
      optimization: { minimize },
      performance: false,
      entry: "./main.js",
      output: { path: join(context, "out"), filename: "main.mjs" },
      plugins: [await pluginFor(name, options)],
    });
  const resultOf = (error, stats) => {
    if (error) return { errors: failure(error) };
    const from = ({ message, file, loc = "" }) => {
      const [line, column] = loc.split(/[:-]/).map(Number);
      return { text: message, file, line, column };
    };
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    return { errors: errors.map(from), warnings: warnings.map(from) };
  };
  return {
    async build(root, options, { minimize } = {}) {
      const compiler = await create(root, options, minimize);
      onTestFinished(() => new Promise((done) => compiler.close(done)));
      return new Promise((done) => compiler.run((error, stats) => done(resultOf(error, stats))));
    },
    async watch(root, report) {
      const watching = (await create(root)).watch({}, (error, stats) => report(resultOf(error, stats)));
      onTestFinished(() => new Promise((done) => watching.close(done)));
    },
  };
}

export const BUNDLERS = {
  vite: {
    build: (root, options) => collecting((onwarn) => viteBuild(root, options, onwarn)),
    watch: async (root, report) => followRollup(await viteBuild(root, {}, undefined, {}), report),
  },
  rollup: {
    build: (root, options) =>
      collecting(async (onwarn) => {
        const config = await rollupOptions(root, options, onwarn);
        await (await (await import("rollup")).rollup(config)).write(config.output);
      }),
    watch: async (root, report) =>
      followRollup((await import("rollup")).watch(await rollupOptions(root, {}, () => {})), report),
  },
  esbuild: {
    async build(root, options) {
      let result: unknown;
      const context = await esbuildContext(root, options, (reported) => {
        result = reported;
      });
      return context.rebuild().then(
        () => result,
        (error) => result ?? Promise.reject(error),
      );
    },
    watch: async (root, report) => (await esbuildContext(root, {}, report)).watch(),
  },
  webpack: webpackLike("webpack", "webpack"),
  rspack: webpackLike("rspack", "@rspack/core"),
};
