import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";

/** What builds an app, and how promptpack joins that build. */
export interface Framework {
  name: string;
  /** The package that shows it. */
  dependency: string;
  /** Where the lines go, if not in `package.json`: the usual name first. */
  configFiles?: string[];
  /** The entry point of its plugin. Without one, a script compiles the prompts. */
  plugin?: string;
}

const configs = (stem: string, ...first: string[]): string[] =>
  [...new Set([...first, "js", "mjs", "cjs", "ts", "mts"])].map((extension) => `${stem}.config.${extension}`);

/** The first that an app depends on counts, so a framework stands before the bundler that it is built on. */
const FRAMEWORKS: Framework[] = [
  { name: "Next.js", dependency: "next", plugin: "next", configFiles: configs("next", "mjs") },
  { name: "Nuxt", dependency: "nuxt" },
  { name: "Astro", dependency: "astro" },
  { name: "Angular", dependency: "@angular/core" },
  { name: "Expo", dependency: "expo" },
  { name: "Vite", dependency: "vite", plugin: "vite", configFiles: configs("vite", "mjs") },
  { name: "Cloudflare Workers", dependency: "wrangler" },
  { name: "Rspack", dependency: "@rspack/core", plugin: "rspack", configFiles: configs("rspack", "mjs") },
  { name: "webpack", dependency: "webpack", plugin: "webpack", configFiles: configs("webpack", "mjs") },
  { name: "Rollup", dependency: "rollup", plugin: "rollup", configFiles: configs("rollup", "mjs") },
  { name: "esbuild", dependency: "esbuild", plugin: "esbuild" },
];

/** What `package.json` says of the folder. */
export interface App {
  framework?: Framework;
  hasPromptpack: boolean;
}

/** Gives undefined for a folder without a `package.json`. */
export function readApp(root: string): App | undefined {
  const path = join(root, "package.json");
  if (!existsSync(path)) return undefined;
  let manifest: unknown;
  try {
    manifest = JSON.parse(readFileSync(path, "utf8").trim() || "{}");
  } catch (error) {
    process.stderr.write(`package.json cannot be read, so no framework was looked for: ${messageOf(error)}\n`);
  }
  const has = (name: string): boolean =>
    ["dependencies", "devDependencies"].some((field) => own(own(manifest, field), name) !== undefined);
  return { framework: FRAMEWORKS.find(({ dependency }) => has(dependency)), hasPromptpack: has("promptpack") };
}

export interface Setup {
  /** What to do with the lines. */
  action: string;
  lines: string[];
}

function isCommonJs(path: string): boolean {
  if (!existsSync(path)) return false;
  return path.endsWith(".cjs") || /^\s*module\.exports\s*=/m.test(readFileSync(path, "utf8"));
}

/** The lines that make the app's build compile the prompts, in the module syntax of the config that it has. */
export function setupOf({ name, plugin, configFiles = [] }: Framework, root: string): Setup {
  if (!plugin)
    return {
      action: `Compile before each ${name} build. In the scripts of package.json, add:`,
      lines: ['"prebuild": "promptpack compile"'],
    };
  const existing = configFiles.find((file) => existsSync(join(root, file)));
  const file = existing ?? configFiles[0] ?? `the script that calls ${name}`;
  const isRequired = existing !== undefined && isCommonJs(join(root, existing));
  const source = `"promptpack/${plugin}"`;
  if (plugin === "next") {
    const config = existing ? "nextConfig" : "{}";
    return {
      action: existing ? `Wrap the ${name} config in ${file}:` : `Create ${file} for ${name}:`,
      lines: isRequired
        ? [`const { withPromptpack } = require(${source});`, `module.exports = withPromptpack(${config});`]
        : [`import { withPromptpack } from ${source};`, `export default withPromptpack(${config});`],
    };
  }
  return {
    action: `Add the ${name} plugin in ${file}:`,
    lines: [
      isRequired ? `const promptpack = require(${source}).default;` : `import promptpack from ${source};`,
      "plugins: [promptpack()],",
    ],
  };
}
