import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { writeOutputs } from "../../src/compiler/emit/outputs.js";
import { marshalPack } from "../../src/compiler/emit/pack.js";
import { compile, watch } from "../../src/compiler/index.js";
import { Session } from "../../src/compiler/project/session.js";
import { BIN } from "../cli/project.js";
import { tempProject, writeFiles } from "../support/project.js";

const OUT = "dist/project.pack.json";
const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 10 });

async function watched(files) {
  const cwd = tempProject(files);
  const [results, errors] = [[], []];
  const watcher = await watch({
    cwd,
    onBuild: (result) => results.push(result),
    onError: (error) => errors.push(error),
  });
  onTestFinished(async () => {
    await watcher.close();
    expect(errors).toEqual([]);
  });
  const written = () => readFileSync(join(cwd, OUT), "utf8");
  return {
    cwd,
    results,
    written,
    write: (changes) => writeFiles(cwd, changes),
    sees: (text) => until(() => expect(written()).toContain(text)),
  };
}

test("it follows nested fragments, tools, media, the config and what that imports", async () => {
  const { write, sees } = await watched({
    "promptpack.config.ts": 'import { who } from "./shared/who";\nexport default { vars: { who } };',
    "shared/who.ts": 'export const who = "first";',
    "prompts/a.md": "---\nallowed_tools: [t]\n---\n{{who}} {{> outer}}",
    "prompts/b.yaml":
      "kind: PromptConfig\nspec:\n  messages:\n    - role: user\n      content: [{ type: image, media: { file_path: ../../images/x.png, mime_type: image/png } }]",
    "../images/x.png": "one",
    "fragments/outer.md": "{{> deep/inner}}",
    "fragments/deep/inner.md": "inner",
    "tools/t.json": '{"name":"t","description":"old"}',
  });
  for (const [file, content, expected] of [
    ["fragments/deep/inner.md", "nested", "first nested"],
    ["tools/t.json", '{"name":"t","description":"renewed"}', "renewed"],
    ["../images/x.png", "two", btoa("two")],
    ["shared/who.ts", 'export const who = "second";', "second nested"],
    ["promptpack.config.ts", 'export default { vars: { who: "third" } };', "third nested"],
  ]) {
    write({ [file]: content });
    await sees(expected);
  }
});

test("a folder or a config that did not exist is noticed", async () => {
  const { write, sees, results } = await watched({});
  expect(results).toMatchObject([{ pack: undefined }]);
  write({ "prompts/deep/a.md": "A" });
  await sees('"a"');
  write({ "promptpack.config.json": '{ "version": "9.0.0" }' });
  await sees("9.0.0");
});

test("an error keeps the last good pack, and the mend is built", async () => {
  const { write, sees, results, written } = await watched({ "prompts/a.md": "good" });
  const good = written();
  write({ "prompts/a.md": "{{> later}}" });
  await until(() => expect(results.at(-1).diagnostics).toMatchObject([{ code: "fragment-missing" }]));
  expect(written()).toBe(good);
  write({ "fragments/later.md": "mended" });
  await sees("mended");
});

test("a deleted pack, its folder and its types are written again", async () => {
  const { cwd, written, results } = await watched({
    "prompts/a.md": "A",
    "promptpack.config.json": '{ "types": "types/prompts.d.ts" }',
  });
  const pack = written();
  for (const path of [OUT, "dist", OUT, "types/prompts.d.ts"]) {
    rmSync(join(cwd, path), { recursive: true });
    await until(() => expect([written(), existsSync(join(cwd, path))]).toEqual([pack, true]));
  }
  expect(results).toHaveLength(1);
});

test("a save that moves the file away first never gives a pack without it", async () => {
  const { cwd, write, sees, results } = await watched({ "prompts/a.md": "one", "prompts/b.md": "B" });
  for (const text of ["two", "three"]) {
    renameSync(join(cwd, "prompts/a.md"), join(cwd, "prompts/a.md~"));
    await new Promise((resolve) => setTimeout(resolve, 20));
    write({ "prompts/.a.tmp": text });
    renameSync(join(cwd, "prompts/.a.tmp"), join(cwd, "prompts/a.md"));
    await sees(text);
  }
  expect(results.map(({ pack }) => Object.keys(pack.prompts).length)).toEqual([2, 2, 2]);
});

test("it survives a branch switch that replaces a whole folder", async () => {
  const { cwd, write, sees } = await watched({ "prompts/x/a.md": "on main", ".gitignore": "dist" });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd, stdio: "pipe" });
  const commit = () => git("add", "-A") && git("commit", "-m", "Change");
  git("init", "-b", "main") && commit() && git("switch", "-c", "other");
  rmSync(join(cwd, "prompts"), { recursive: true });
  write({ "prompts/x/b.md": "on other" });
  commit();
  await sees("on other");
  git("switch", "main");
  await sees("on main");
  write({ "prompts/x/a.md": "edited after" });
  await sees("edited after");
});

test("only the prompts that an edit touches are built again", async () => {
  const cwd = tempProject({
    "prompts/a.md": "{{> f}}",
    "prompts/b.md": "B",
    "fragments/f.md": "{{> g}}",
    "fragments/g.md": "1",
  });
  const session = new Session({ cwd });
  const before = (await session.build()).pack.prompts;
  writeFiles(cwd, { "fragments/g.md": "2" });
  const after = (await session.build()).pack.prompts;
  expect([after.a.system_template, after.b === before.b]).toEqual(["2", true]);
});

test("an edit that keeps an old file's size and time of change is seen, in a source and in the module", async () => {
  const cwd = tempProject({ "prompts/a.md": "one", "promptpack.config.json": '{"module":"module"}' });
  const session = new Session({ cwd });
  const rebuild = async () => writeOutputs(await session.build());
  const [source, generated] = [join(cwd, "prompts/a.md"), join(cwd, "module/a.js")];
  const editUnseen = async (path, from, to) => {
    // Past the file system's tick, so that the next write has a time of its own.
    await new Promise((resolve) => setTimeout(resolve, 30));
    writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
    utimesSync(path, 1000, 1000);
  };
  await rebuild();
  for (const path of [source, generated]) utimesSync(path, 1000, 1000);
  vi.setSystemTime(Date.now() + 60_000);
  onTestFinished(() => vi.useRealTimers());
  await rebuild();

  await editUnseen(generated, "one", "bad");
  await rebuild();
  expect(readFileSync(generated, "utf8")).toContain("one");
  await editUnseen(source, "one", "two");
  await rebuild();
  expect(readFileSync(generated, "utf8")).toContain("two");
});

test("a prompt that raises the pack's format gives the module of a cold build", async () => {
  const files = {
    "prompts/a.md": "---\ntemplate_format: jinja2\n---\n{% if x %}A{% endif %}",
    "prompts/b.md": "B",
    "promptpack.config.json": '{"module":"module"}',
  };
  const raised = { "prompts/b.md": 'B{{cache "above"}}' };
  const [cwd, coldCwd] = [tempProject(files), tempProject({ ...files, ...raised })];
  const session = new Session({ cwd });
  writeOutputs(await session.build());
  writeFiles(cwd, raised);
  writeOutputs(await session.build());
  writeOutputs(await new Session({ cwd: coldCwd }).build());
  const [rebuilt, cold] = [cwd, coldCwd].map((root) => readFileSync(join(root, "module/a.js"), "utf8"));
  expect(rebuilt).toBe(cold);
  expect(cold).toContain("format: 2");
});

test("a pack's file is its marshalled text, whatever its prompts are called", async () => {
  const named = (name) => `---\nname: ${JSON.stringify(name)}\n---\n\n  "prompts": {\n  }é😀`;
  const names = ["b", "10", "2", "prompts", "constructor"];
  const cwd = tempProject(Object.fromEntries(names.map((name, index) => [`prompts/${index}.md`, named(name)])));
  const built = await new Session({ cwd }).build();
  writeOutputs(built);
  expect(readFileSync(join(cwd, OUT), "utf8")).toBe(marshalPack(built.pack));
});

const CONTENTS = {
  "prompts/a.md": ["A {{> f}}", "{{> p_{{r}}}}", "---\nallowed_tools: [t]\n---\n{{g}}", "{{#if"],
  "prompts/a.m.md": ["---\nname: a\nvariant: m\n---\nV {{v}}"],
  "prompts/sub/b.md": ["B", "---\nfragments: [{ name: g, required: false }]\n---\n[{{g}}]", '{{ import "f@1" }}'],
  "fragments/f.md": ["F", "{{> g}}", "---\nversion: 2\n---\nF2"],
  "fragments/g.md": ["G {{v}}", "{{> f}}", "#ECP-IF-MODEL m\nM\n#ECP-NOT-MODEL\n"],
  "fragments/p_1.md": ["P1"],
  "fragments/p_2.md": ["P2"],
  "tools/t.json": ['{"name":"t","description":"1"}', '{"name":"t","description":"2"}'],
  "promptpack.config.json": ['{"vars":{"v":"fixed"}}', '{"include":["prompts"]}', "{"],
};
const edit = fc.oneof(
  ...Object.entries(CONTENTS).map(([file, texts]) =>
    fc.tuple(fc.constant(file), fc.constantFrom(...texts, ...texts, undefined)),
  ),
);
const START = { "prompts/a.md": "A {{> f}}", "fragments/f.md": "F", "fragments/g.md": "G", "fragments/p_1.md": "P1" };
const apply = (cwd, [file, text]) =>
  text === undefined ? rmSync(join(cwd, file), { force: true }) : writeFiles(cwd, { [file]: text });

test("after each of any sequence of edits, a rebuild equals a cold build", async () => {
  const property = fc.asyncProperty(fc.array(edit, { minLength: 8, maxLength: 16 }), async (edits) => {
    const cwd = tempProject(START);
    const session = new Session({ cwd });
    for (const step of edits) {
      apply(cwd, step);
      const [{ pack, packs, diagnostics }, cold] = [await session.build(), await compile({ cwd })];
      expect(JSON.stringify({ pack, packs, diagnostics })).toBe(JSON.stringify(cold));
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test("after any sequence of edits, the watched pack equals a cold build, byte for byte", async () => {
  const pauses = fc.constantFrom(0, 0, 5, 30);
  const property = fc.asyncProperty(fc.array(fc.tuple(edit, pauses), { minLength: 6 }), async (edits) => {
    const { cwd, written } = await watched(START);
    for (const [step, pause] of edits) {
      apply(cwd, step);
      if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
    }
    // Whatever is broken by now is put right, so that there is a pack to compare.
    if (!(await compile({ cwd })).pack)
      for (const step of Object.entries({ ...START, "promptpack.config.json": undefined })) apply(cwd, step);
    const cold = marshalPack((await compile({ cwd })).pack);
    await until(() => expect(written()).toBe(cold));
  });
  await fc.assert(property, { seed: 4, numRuns: 10 });
});

test("compile --watch reports each build, and ends cleanly on a signal", async () => {
  const cwd = tempProject({ "prompts/a.md": "{{#if" });
  const child = spawn(process.execPath, [BIN, "compile", "-w"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  await until(() => expect(output).toMatch(/tag-unclosed.*Watching/s));
  expect(existsSync(join(cwd, OUT))).toBe(false);
  writeFileSync(join(cwd, "prompts/a.md"), "Hi");
  await until(() => expect(output).toContain(`Wrote ${OUT}`));
  rmSync(join(cwd, OUT));
  await until(() => expect(existsSync(join(cwd, OUT))).toBe(true));
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("watch never writes a pack over other work", async () => {
  const cwd = tempProject({ "prompts/p.md": "Hi", "notes.md": "Mine" });
  const errors = [];
  await (await watch({ cwd, config: { out: "notes.md" }, onError: (error) => errors.push(error.message) })).close();
  expect([errors[0], readFileSync(join(cwd, "notes.md"), "utf8")]).toEqual([
    expect.stringContaining("is no pack"),
    "Mine",
  ]);
});
