import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { installedApp, typeErrors } from "../support/app.js";
import { writeFiles } from "../support/project.js";
import { BIN, project } from "./project.js";

const dependingOn = (...names) =>
  JSON.stringify({ devDependencies: Object.fromEntries(names.map((name) => [name, "*"])) });

test("init writes a project that compiles without a warning", () => {
  const { run, read } = project({ "node_modules/promptpack/schema/tool.json": "{}" });
  expect(JSON.parse(run(["init", "My App", "--json"]).stdout).id).toBe("my-app");
  expect(run(["compile", "-c", "My App/promptpack.config.ts"])).toMatchObject({ status: 0, stderr: "" });
  expect(read("My App/tools/lookup_order.yaml")).toContain("$schema=../../node_modules/promptpack/schema/tool.json");
});

test.each([
  ["a plain project", "{}"],
  ["an app with a bundler", dependingOn("vite")],
])("in %s, the steps work, the script is typed, and a misspelt variable fails", async (_name, manifest) => {
  const root = installedApp({ "package.json": manifest });
  const node = (...args) => project().exec("sh", ["-c", 'cd "$0" && exec "$@"', root, process.execPath, ...args]);
  expect(node(BIN, "init").stdout).toMatch(/promptpack compile\n.*promptpack test\n.*node try-prompt\.mjs/);
  expect(node(BIN, "compile")).toMatchObject({ status: 0, stderr: "" });
  expect(node(BIN, "test").stdout).toContain("1 passed");
  const { messages, tools } = JSON.parse(node("try-prompt.mjs").stdout);
  expect([messages[0].content, tools.length]).toEqual([expect.stringMatching(/Acme.*Offer to call.*Be brief/s), 1]);

  const replace = (file, old, text) =>
    writeFiles(root, { [file]: readFileSync(join(root, file), "utf8").replace(old, text) });
  replace("try-prompt.mjs", '"gold"', '"silver"');
  expect(typeErrors(root, ["try-prompt.mjs"], { allowJs: true })).toMatch(
    /^[^\n]*"silver"' is not assignable[^\n]*\n$/,
  );
  replace("prompts/support.md", "{{company}}", "{{compnay}}");
  expect((await compile({ cwd: root })).pack).toBeUndefined();
});

test.each([
  [
    { "package.json": dependingOn("next", "vite"), "next.config.ts": "", "src/app/page.tsx": "" },
    ["in next.config.ts", "export default withPromptpack(nextConfig);", "src/prompts/index.js"],
  ],
  [
    { "package.json": dependingOn("next"), "next.config.js": "module.exports = {};", "lib/prompts/mine.ts": "" },
    ["module.exports = withPromptpack(nextConfig);", "lib/compiled-prompts/index.js"],
  ],
  [
    { "package.json": `\uFEFF${dependingOn("vite")}`, "vite.config.mts": "" },
    ["in vite.config.mts", 'import promptpack from "promptpack/vite";'],
  ],
  [{ "package.json": dependingOn("astro", "vite") }, ['"prebuild": "promptpack compile"']],
])("init says what to add to the app %j, and changes none of its files", (files, lines) => {
  const { run, read } = project(files);
  const { stdout } = run("init");
  for (const line of lines) expect(stdout).toContain(line);
  for (const [file, text] of Object.entries(files)) expect(read(file)).toBe(text);
});

test("init configures the prompts of other tools, and adds none", async () => {
  const { run, cwd } = project({
    "flows/menu.prompt": "Cook {{dish}}. {{> tone}}",
    "flows/_tone.prompt": "Be brief.",
    "app/[id]/page.prompt": "Describe {{id}}.",
    "chat.prompty": "---\nname: chat\n---\nsystem:\nHello.",
    ".github/prompts/label.prompt.yml": "messages: [{ role: user, content: Label it. }]",
    ".cursor/rules/style.mdc": "Write {{ and }} as they are.",
    "skills/deploy/SKILL.md": "Use {{ secrets.TOKEN }}.",
    "src/prompts/greet.j2": "Hello {{ name | upper }}",
    "dist/copy.prompt": "{{#broken",
    "node_modules/other/a.prompt": "{{#broken",
    "nested/promptpack.config.json": "{}",
    "nested/prompts/a.prompt": "{{#broken",
  });
  expect(JSON.parse(run("init --json").stdout).files).toEqual(["promptpack.config.ts"]);
  const { pack, diagnostics } = await compile({ cwd });
  expect(diagnostics).toEqual([]);
  expect(Object.keys(pack.prompts).sort()).toEqual(["chat", "deploy", "greet", "label", "menu", "page", "style"]);
});

test("an app's own tools and its coding assistant's files stay out of the pack", async () => {
  const files = { "package.json": "{}", ".cursor/rules/a.mdc": "Use tabs.", "tools/lint.json": '{ "level": 2 }' };
  const { run, cwd } = project(files);
  run("init");
  const { pack } = await compile({ cwd });
  expect([Object.keys(pack.prompts), Object.keys(pack.tools)]).toEqual([["support"], ["lookup_order"]]);
});

test.each(["fragments/tone.md", "promptpack.config.json", "tools"])("init writes nothing where %s exists", (file) => {
  const { run, read, cwd } = project({ [file]: "mine" });
  expect(run("init")).toMatchObject({ status: 1, stderr: expect.stringContaining(file) });
  expect([read(file), readdirSync(cwd).length]).toEqual(["mine", 1]);
});

test("init overwrites with --force", () => {
  const { run, read } = project({ "fragments/tone.md": "mine" });
  expect(run("init --force").status).toBe(0);
  expect(read("fragments/tone.md")).toContain("Be brief");
});
