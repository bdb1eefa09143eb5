import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { GREET, SHOP } from "./shop.js";
import { studioApi } from "./support.js";

test("operations keep a file's neighbours and bytes, and refuse what would lose work", async (context) => {
  const prompt = (name) => `kind: PromptConfig\r\nspec: { task_type: "${name}", system_template: Hi }\r\n`;
  const both = `\ufeff${prompt("one")}---\r\n${prompt("two")}`;
  const { call, read, cwd } = await studioApi(context, {
    ...SHOP,
    "prompts/both.yaml": both,
    "prompts/greet.small.md": "---\nname: greet\nvariant: llama*\n---\nHi.\n",
    "prompts/site/page.jinja": "{% include './_head.jinja' %}",
    "prompts/site/_head.jinja": "Hi.",
  });
  const operate = (action, name, to) => call("operate", { action, id: `prompt:${name}`, to });
  const refusal = async (...operation) => (await operate(...operation)).detail;

  await operate("duplicate", "greet", "hello");
  expect([read("prompts/hello.md"), read("prompts/hello.small.md")]).toEqual([
    GREET,
    "---\nname: hello\nvariant: llama*\n---\nHi.\n",
  ]);
  await operate("duplicate", "one", "three");
  expect(read("prompts/three.yaml")).toBe(prompt("three"));
  const { undo } = await operate("delete", "two");
  expect(read("prompts/both.yaml")).toBe(`\ufeff${prompt("one")}`);
  await call("undo", { id: undo });
  expect(read("prompts/both.yaml")).toBe(both);

  const renamed = await operate("rename", "two", "four");
  expect(read("prompts/both.yaml")).toBe(both.replace("two", "four"));
  writeFileSync(join(cwd, "prompts/both.yaml"), prompt("newer"));
  expect((await call("undo", { id: renamed.undo })).detail).toContain("was changed in the meantime");
  expect(await refusal("rename", "part", "greet")).toContain("exists");
  expect(await refusal("duplicate", "part", "greet")).toContain("already a prompt");
  expect(await refusal("move", "page", "prompts/deep")).toContain("new fault");
  expect(await refusal("move", "part", "notes")).toContain("would not read it");
  expect(read("prompts/part.md")).toBe(SHOP["prompts/part.md"]);
});

test("a move rewrites each path that starts at the file", async (context) => {
  const prompt = (up) =>
    `---
fragments: [{ name: t, path: ${up}../fragments/tone.md }]
output_schema: { $ref: "${up || "./"}answer.schema.json#/$defs/a" }
messages:
  - role: user
    content: [{ type: image, media: { file_path: '${up}a dot.png', mime_type: image/png } }]
tests:
  - { cases: &table ${up}rows.csv, response: { check: [${up || "./"}checks.js#isPolite] } } # The rows.
  - { cases: *table, vars: { path: rows.csv } }
---
{{> t}} Never mind rows.csv.
`.replaceAll("\n", "\r\n");
  const prompty = (up) => `---\nname: old\nsample: \${file:${up}sample.json}\n---\nsystem:\nHi.\n`;
  const { call, read } = await studioApi(context, {
    ...SHOP,
    "prompts/near.md": prompt(""),
    "prompts/answer.schema.json": '{ "$defs": { "a": { "type": "object" } } }',
    "prompts/a dot.png": "PNG",
    "prompts/rows.csv": "name\nfirst\n",
    "prompts/checks.ts": "export const isPolite = () => true;",
    "prompts/old.prompty": prompty(""),
    "prompts/sample.json": "{}",
  });
  for (const id of ["prompt:near", "prompt:old"])
    expect(await call("operate", { action: "move", id, to: "prompts/a/b" })).toHaveProperty("undo");
  expect([read("prompts/a/b/near.md"), read("prompts/a/b/old.prompty")]).toEqual([prompt("../../"), prompty("../../")]);
});

test("a deletion names the templates that would miss the file", async (context) => {
  const { call } = await studioApi(context, {
    "prompts/rules.j2": "Be fair.",
    "prompts/judge.j2": "{% include 'rules.j2' %} Judge.",
    "prompts/base.prompty": "---\nname: base\n---\nsystem:\nHi.\n",
    "prompts/heir.prompty": "---\nbase: base.prompty\n---\nsystem:\nHello.\n",
    "prompts/faulty.md": "{{> nowhere}}",
  });
  const brokenBy = async (name) =>
    (await call("operate", { action: "delete", id: `prompt:${name}`, dryRun: true })).broken;
  expect(await brokenBy("rules")).toEqual(["prompts/judge.j2"]);
  expect(await brokenBy("base")).toEqual(["prompts/heir.prompty"]);
  expect(await brokenBy("judge")).toEqual([]);
});

test("the copy of a dotprompt partial is a partial", async (context) => {
  const { call, read } = await studioApi(context, {
    "prompts/_style.prompt": "Be brief.",
    "prompts/story.prompt": "---\nmodel: googleai/gemini-2.5-flash\n---\n{{> style}} Tell a story.",
  });
  await call("operate", { action: "duplicate", id: "fragment:style:prompts/_style.prompt", to: "look" });
  expect(read("prompts/_look.prompt")).toBe("Be brief.");
  expect((await call("project")).items.map(({ kind, name }) => `${kind} ${name}`)).toContain("fragment look");
});

test("a test comes with a caution where it gives front matter to a file that other loaders read", async (context) => {
  const { call } = await studioApi(context, SHOP);
  const tests = [{ name: "greets", prompt: { contains: "Hi" } }];
  const cautionFor = async (path, text) => (await call("edit", { path, text, fields: { tests } })).caution;
  for (const path of ["a.j2", "a.mustache", "a.txt"]) expect(await cautionFor(path, "Hi.\n")).toContain("front matter");
  expect(await cautionFor("a.md", "Hi.\n")).toBeUndefined();
  expect(await cautionFor("a.j2", "---\ndescription: Greets.\n---\nHi.\n")).toBeUndefined();
});

test("a search finds an accent in either of its spellings", async (context) => {
  const { call } = await studioApi(context, { "prompts/one.md": "Gr\u00fcn", "prompts/two.md": "Gru\u0308n" });
  const { hits } = await call("search", { terms: ["GR\u00dcN", "gru\u0308n"] });
  for (const found of [hits[0], hits[1]]) expect(Object.keys(found)).toEqual(["prompt:one", "prompt:two"]);
});
