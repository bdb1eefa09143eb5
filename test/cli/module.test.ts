import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { expect, test, vi } from "vitest";
import * as adapters from "../../src/adapters/index.js";
import { run as check } from "../../src/cli/commands/check.js";
import { run as compile } from "../../src/cli/commands/compile.js";
import { exportName } from "../../src/compiler/emit/functions/names.js";
import { watch } from "../../src/compiler/index.js";
import { outcomeOf } from "../support/in-process.js";
import { tempProject, writeFiles } from "../support/project.js";

function project(files = {}, config = {}) {
  const root = tempProject({
    "promptpack.config.json": JSON.stringify({ module: "out", ...config }),
    "prompts/sort-ticket.md": "---\ndescription: Sorts a ticket.\n---\nSort for {{company}}.",
    "prompts/delete.md": "Forget it.",
    "prompts/note.jinja": "Note {{ topic | upper }}",
    ...files,
  });
  const run = (command) => outcomeOf(() => command({ config: root }, []));
  return { root, compile: () => run(compile), check: () => run(check), names: () => readdirSync(join(root, "out")) };
}

function install(root) {
  mkdirSync(join(root, "node_modules"));
  symlinkSync(resolve("."), join(root, "node_modules/promptpack"), "junction");
}

const evaluate = (cwd, code) =>
  execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd, encoding: "utf8" });

const APP = `
import { deletePrompt, note, sortTicket } from "./out/index.js";
for (const prompt of [sortTicket({ company: "Acme" }), deletePrompt(), note({ topic: "a" })])
  console.log(prompt.messages[0].content);
for (const render of [sortTicket, note])
  try { render({}) } catch (error) { console.log(error instanceof PromptPackError, error.code) }`;
const OUTPUT = "Sort for Acme.\nForget it.\nNote A\ntrue variable-missing\ntrue variable-missing\n";

test("the functions render, and throw the runtime's errors", async () => {
  const { root, compile } = project({ "package.json": '{ "type": "commonjs" }' });
  await compile();
  install(root);
  expect(evaluate(root, `import { PromptPackError } from "promptpack"; ${APP}`)).toBe(OUTPUT);
});

test("a standalone module runs with no package installed, and has the adapters", async () => {
  const { root, compile } = project({}, { standalone: true });
  await compile();
  expect(evaluate(root, `import { PromptPackError } from "./out/index.js"; ${APP}`)).toBe(OUTPUT);
  const exported = evaluate(root, 'console.log(Object.keys(await import("./out/_adapters.js")).join())');
  const names = exported.trim().split(",");
  expect(names).toEqual(expect.arrayContaining(Object.keys(adapters)));
  expect(names.filter((name) => exportName(name) === name)).toEqual([]);
});

test.each([false, true])("a bundle holds only the prompt that it imports (standalone: %s)", async (standalone) => {
  const { root, compile } = project({}, { standalone });
  await compile();
  install(root);
  const stdin = { contents: 'export { sortTicket } from "./out/index.js";', resolveDir: root };
  const { text } = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false }).outputFiles[0];
  expect(text).toContain("Sort for");
  expect(text).not.toMatch(/Forget it|jinja|is not valid here|openai/i);
});

test("the declarations type the calls, and lead to the sources", async () => {
  const { root, compile } = project(
    {
      "app.mts": `import { deletePrompt, sortTicket, toOpenAI } from "./out/index.js";
        toOpenAI(sortTicket({ company: "Acme" }), { model: deletePrompt().taskType });
        // @ts-expect-error
        sortTicket({ compny: "Acme" });
        // @ts-expect-error
        sortTicket();`,
    },
    { standalone: true },
  );
  await compile();
  install(root);
  const tsc = [resolve("node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "app.mts"];
  execFileSync(process.execPath, tsc, { cwd: root, stdio: "inherit" });
  const declarations = readFileSync(join(root, "out/index.d.ts"), "utf8");
  expect(declarations).toContain(" * Sorts a ticket.\n *\n * - `company`\n */\nexport function sortTicket(");
  const line = declarations.split("\n").findIndex((text) => text.includes("function sortTicket"));
  const { SourceMap } = await import("node:module");
  const map = new SourceMap(JSON.parse(readFileSync(join(root, "out/index.d.ts.map"), "utf8")));
  expect(map.findEntry(line, 16)).toMatchObject({ generatedLine: line, originalSource: "../prompts/sort-ticket.md" });
});

test("only what changed is written, and only generated files are removed", async () => {
  const { root, compile, check, names } = project({ "out/mine.js": "// Mine." }, { types: "out/pack.d.ts" });
  expect((await check()).status).toBe(0);
  await compile();
  expect((await check()).status).toBe(0);
  const before = statSync(join(root, "out/sortTicket.js")).ino;
  rmSync(join(root, "prompts/delete.md"));
  expect(await check()).toMatchObject({ status: 1, stderr: expect.stringContaining("[module-stale]") });
  await compile();
  expect(statSync(join(root, "out/sortTicket.js")).ino).toBe(before);
  expect(names().join(" ")).toBe(
    "index.d.ts index.d.ts.map index.js mine.js note.d.ts note.js pack.d.ts sortTicket.d.ts sortTicket.js",
  );
  expect((await check()).status).toBe(0);
});

test.each(["index.js", "index.ts", "sortticket.js"])("nothing is written beside the user's own %s", async (name) => {
  const { compile, names } = project({ [`out/${name}`]: "// Mine." });
  expect(await compile()).toMatchObject({ status: 2, stderr: expect.stringContaining("did not generate") });
  expect(names()).toEqual([name]);
});

test("the module may share a folder with the sources", async () => {
  const { compile, check } = project({}, { module: "prompts", strict: true });
  await compile();
  expect(await check()).toMatchObject({ status: 0, stderr: "" });
});

test("watching keeps the module up to date", async () => {
  const { root } = project();
  const watcher = await watch({ cwd: root });
  writeFiles(root, { "prompts/delete.md": "Drop it." });
  const read = () => readFileSync(join(root, "out/deletePrompt.js"), "utf8");
  await vi.waitFor(() => expect(read()).toContain("Drop it."), 10_000).finally(() => watcher.close());
});

test.each([
  ["sort_ticket", "sortTicket"],
  ["FAQ-answer", "faqAnswer"],
  ["größe", "größe"],
  ["2fa", "prompt2fa"],
  ["then", "thenPrompt"],
])("%s is exported as %s", (taskType, name) => expect(exportName(taskType)).toBe(name));
