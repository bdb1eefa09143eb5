import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, test } from "vitest";

const scratch = mkdtempSync(join(tmpdir(), "promptpack-package-"));
// Packing runs the build, so it happens in a copy: other tests are using the checkout's dist/.
const copy = join(scratch, "promptpack");

const env = {
  ...process.env,
  NODE_EXTRA_CA_CERTS: process.env.INSTALL_CA_CERTS,
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
};
// In a git hook, these would point the copy's git commands at the checkout.
for (const name of ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"]) delete env[name];

const run = (cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env }).then(
    ({ stdout }) => stdout,
    (error) => Promise.reject(new Error(`${error.message}${error.stdout}`)),
  );

beforeAll(async () => {
  const files = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter(existsSync)) cpSync(file, join(copy, file));
  await run(copy, "git", "init");
  await run(copy, "git", "add", ".");
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  await run(copy, "git", ...identity, "commit", "--message", "Snapshot");
}, 60_000);
afterAll(() => rmSync(scratch, { recursive: true }), 60_000);

async function tarball() {
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  const output = await run(copy, "npm", "pack", "--pack-destination", scratch);
  const file = join(scratch, output.trim().split("\n").at(-1));
  // Each of these exits with 1 on a fault.
  await run(scratch, resolve("node_modules/.bin/publint"), "--strict", file);
  await run(scratch, resolve("node_modules/.bin/attw"), "--profile", "esm-only", file);
  return file;
}

/** The entry points whose declarations need no other package to be installed. */
const LIBRARY_ENTRIES = ["adapters", "client", "compiler", "dialects", "engine", "evaluate", "hub", "schemas"];

const PROJECT = {
  "package.json": '{ "private": true }',
  "promptpack.config.ts": `
    import { defineConfig } from "promptpack";
    export default defineConfig({ id: "app", out: "app.pack.json" });`,
  "prompts/greet.yaml": "kind: PromptConfig\nspec:\n  task_type: greet\n  system_template: Hello, {{name}}.\n",
  "import.mjs": `
    import { loadPack } from "promptpack";
    import { compile } from "promptpack/compiler";
    const { pack } = await compile({ cwd: process.cwd() });
    console.log((await loadPack(pack, { integrity: true })).loadWithVars("greet", { name: "import" }).systemPrompt);`,
  "require.cjs": `
    require("promptpack")
      .loadPack("app.pack.json", { integrity: true })
      .then((app) => console.log(app.loadWithVars("greet", { name: "require" }).systemPrompt));`,
  "typed.mts": `
    import { loadPack } from "promptpack";
    ${LIBRARY_ENTRIES.map((name) => `export * as ${name} from "promptpack/${name}";`).join("\n")}
    const app = await loadPack<{ greet: { vars: { name: string } } }>("app.pack.json");
    // @ts-expect-error: a name is a string.
    app.loadWithVars("greet", { name: 1 });`,
};

test.concurrent.for([
  ["tarball", tarball],
  ["git-url", () => `git+${pathToFileURL(copy)}`],
])("installed from a %s, it compiles and renders", { timeout: 240_000 }, async ([name, source], { expect }) => {
  const app = join(scratch, name);
  mkdirSync(join(app, "prompts"), { recursive: true });
  for (const [path, text] of Object.entries(PROJECT)) writeFileSync(join(app, path), text);
  await run(app, "npm", "install", await source());

  const promptpack = (...args) => run(app, join(app, "node_modules/.bin/promptpack"), ...args);
  await promptpack("compile");
  expect(await promptpack("render", "greet", "--pack", "app.pack.json", "--var", "name=bin")).toContain("Hello, bin.");
  expect(await run(app, process.execPath, "import.mjs")).toBe("Hello, import.\n");
  expect(await run(app, process.execPath, "require.cjs")).toBe("Hello, require.\n");

  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--types", "node"];
  const typeRoots = ["--typeRoots", resolve("node_modules/@types")];
  expect(await run(app, resolve("node_modules/.bin/tsc"), ...flags, ...typeRoots, "typed.mts")).toBe("");
});

test("TypeScript's older resolution, which `module: commonjs` implies, finds every entry point", ({ expect }) => {
  const { exports, typesVersions } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.entries(exports).filter(([path, { types }]) => types && path !== ".");
  expect(typesVersions["*"]).toEqual(Object.fromEntries(entries.map(([path, { types }]) => [path.slice(2), [types]])));
});
