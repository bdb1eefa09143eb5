import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { compile, FileRepository, watch } from "../../src/compiler/index.js";
import { buildBundle } from "../../src/compiler/publish/bundle.js";
import { Registry } from "../../src/runtime/index.js";
import { checkSchemas, parseOutput } from "../../src/schemas/index.js";
import { configOf, folderHub, projectOn } from "../hub/cli-hubs.js";
import { installedApp } from "../support/app.js";
import { writeFiles } from "../support/project.js";

const asking = (schema) => ({ "prompts/p.md": `---\noutput_schema: ${JSON.stringify(schema)}\n---\nHi\n` });
const object = (properties) => ({ type: "object", properties, required: Object.keys(properties) });
const text = { type: "string" };

async function built(files, cwd = installedApp(files)) {
  const { pack, diagnostics } = await compile({ cwd, strict: true });
  expect(diagnostics).toEqual([]);
  return new Registry(pack, { schemas: checkSchemas });
}

const ZOD_PROJECT = {
  "src/kinds.ts": 'export enum Kind { Bug = "bug", Idea = "idea" }',
  "src/schemas.ts": `import { z } from "zod";
import { Kind } from "./kinds.js";
export const Answer = z.strictObject({ kind: z.enum(Kind), size: z.string().transform(Number) });
export const User = z.object({ name: z.string().min(2), get friend() { return User.optional(); } });
export default z.object({ id: z.int().describe("The order.") });`,
  "tools/find.yaml": "name: find\ndescription: Finds.\ninput_schema: { $ref: ../src/schemas.js }",
  "prompts/p.md": `---
allowed_tools: [find]
output_schema: { $ref: ../src/schemas.ts#Answer }
variables: [{ name: user, schema: { $ref: ../src/schemas.ts#User } }]
---
Hi {{user.name}}`,
};

test("an output, a tool and a variable take Zod's schemas", async () => {
  const registry = await built(ZOD_PROJECT);
  const prompt = registry.loadWithVars("p", { user: { name: "Al" } });
  expect(prompt.outputSchema).toEqual({
    ...object({ kind: { type: "string", enum: ["bug", "idea"] }, size: text }),
    additionalProperties: false,
  });
  expect(prompt.tools[0].parameters).toMatchObject(object({ id: { type: "integer", description: "The order." } }));
  expect(() => registry.loadWithVars("p", { user: { name: "Al", friend: { name: "B" } } })).toThrow("friend.name");
});

test("a file gives the pack that the same schema gives in place, and may lie among the sources", async () => {
  const schema = { $schema: "http://json-schema.org/draft-07/schema#", ...object({ a: text }) };
  const fromFile = await built({
    ...asking({ $ref: "./my%20answer.json" }),
    "prompts/my answer.json": `\ufeff${JSON.stringify(schema)}`,
  });
  expect(fromFile.pack).toEqual((await built(asking(schema))).pack);
});

test("a root that only refers to a definition becomes that definition", async () => {
  const generated = { $ref: "#/definitions/A", definitions: { A: object({ next: { $ref: "#/definitions/A" } }) } };
  const registry = await built({ ...asking({ $ref: "../a.json" }), "a.json": JSON.stringify(generated) });
  expect(registry.load("p").outputSchema).toEqual(object({ next: { $ref: "#" } }));
});

test("references nest, recur and point into files, and data that looks like one stays", async () => {
  const registry = await built({
    ...asking({
      ...object({ tree: { $ref: "../s/all.yaml#/definitions/node" }, own: { $ref: "#/$defs/node" } }),
      examples: [{ $ref: "nowhere.json" }],
      $defs: { node: text },
    }),
    "s/all.yaml": `definitions:
  node: { properties: { next: { $ref: "#/definitions/node" }, leaf: { $ref: deep/leaf.json } } }
  unused: { $ref: nowhere.json }`,
    "s/deep/leaf.json": '{ "$id": "https://example.com/leaf", "type": "integer" }',
  });
  const parse = (leaf) => parseOutput(registry.load("p"), JSON.stringify({ own: "a", tree: { next: { leaf } } }));
  expect(parse(1)).toMatchObject({ own: "a" });
  expect(() => parse("x")).toThrow("tree.next.leaf must be of type integer");
});

test("a module may use a path of tsconfig and a workspace's TypeScript package", async () => {
  const cwd = installedApp({
    ...asking({ $ref: "../s.ts#A" }),
    "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
    "lib/a.ts": 'export const a: object = { type: "string" };',
    "shared/package.json": '{ "name": "@acme/shared", "exports": { "import": "./b.ts" } }',
    "shared/b.ts": 'import { z } from "zod"; export const b: object = z.toJSONSchema(z.boolean());',
    "s.ts": 'import { a } from "@/a"; import { b } from "@acme/shared"; export const A = { properties: { a, b } };',
  });
  mkdirSync(join(cwd, "node_modules/@acme"));
  symlinkSync(join(cwd, "shared"), join(cwd, "node_modules/@acme/shared"));
  expect((await built({}, cwd)).load("p").outputSchema).toMatchObject({
    properties: { a: text, b: { type: "boolean" } },
  });
});

test.each([
  ["../s.ts#A", 'import { z } from "zod"; export const A = z.object({ at: z.date() });', "has no JSON form: Date"],
  ["../s.ts#A", 'import { z } from "zod/v3"; export const A = z.object({});', "gives no JSON Schema"],
  ["../s.ts#A", "export const A = { name: 1 };", "is no schema"],
  ["../s.ts#A", "export type A = string;", 'has no export "A"'],
  ["../s.ts#A", 'throw new Error("No database.");', "failed: No database."],
  ["../s.ts#A", "\nexport const A = ;", "(s.ts:2)"],
  ["../s.ts#A", 'export { A } from "not-installed";', 'Could not resolve "not-installed"'],
  ["../s.ts#A", "export const A = await 1;", "top-level await"],
  ["../s.ts#A", 'export const A = { type: "strng" };', "is invalid"],
  ["../s.ts#A/nope", 'export const A = { type: "string" };', 'nothing at "#/nope"'],
  ["../s.ts#A", 'export const A = { $ref: "#" };', "only refers to itself"],
  ["https://example.com/a.json", "", "refers to nothing"],
])("%s with `%s` is one error in the prompt", async ($ref, code, message) => {
  const { diagnostics } = await compile({ cwd: installedApp({ ...asking({ $ref }), "s.ts": code }) });
  expect(diagnostics).toMatchObject([
    { severity: "error", file: "prompts/p.md", message: expect.stringContaining(message) },
  ]);
});

test("a bare path gets a hint with the form that works", async () => {
  const { diagnostics } = await compile({ cwd: installedApp(asking("./a.json")) });
  expect(diagnostics).toMatchObject([{ hint: expect.stringContaining('{ $ref: "./a.json" }') }]);
});

test("watching follows a file, a module, its imports, and an import that is not there yet", async () => {
  const cwd = installedApp({
    ...asking(object({ a: { $ref: "../a.json" }, b: { $ref: "../src/b.ts" } })),
    "a.json": '{ "title": "one" }',
    "src/b.ts": 'import { title } from "../lib/title.js"; export default { type: "string", title };',
    "lib/title.ts": 'export const title = "two";',
  });
  const results = [];
  const watcher = await watch({ cwd, onBuild: (result) => results.push(JSON.stringify(result)) });
  onTestFinished(() => watcher.close());
  for (const [file, content, expected] of [
    ["a.json", '{ "title": "changed file" }', "changed file"],
    ["lib/title.ts", 'export const title = "changed import";', "changed import"],
    ["lib/title.ts", 'export { title } from "./later.js";', "Could not resolve"],
    ["lib/later.ts", 'export const title = "new import";', "new import"],
  ]) {
    writeFiles(cwd, { [file]: content });
    await vi.waitFor(() => expect(results.at(-1)).toContain(expected), 10_000);
  }
}, 30_000);

test("saving a prompt keeps its references", () => {
  const cwd = installedApp(ZOD_PROJECT);
  const repository = new FileRepository(cwd);
  const config = repository.loadPrompt("p");
  repository.savePrompt({ ...config, spec: { ...config.spec, system_template: "Hello {{user.name}}" } });
  expect(readFileSync(join(cwd, "prompts/p.md"), "utf8").trim()).toBe(
    ZOD_PROJECT["prompts/p.md"].replace("Hi", "Hello"),
  );
});

test("a hub builds a published prompt without its module, and a changed schema is a new version", async () => {
  const module = (name) => `export const A = ${JSON.stringify(object({ [name]: text }))};`;
  const { ok, json, write } = projectOn(await folderHub(), {
    ...configOf({ namespace: "acme" }),
    ...asking({ $ref: "../s.ts#A" }),
    "s.ts": module("first"),
  });
  ok("publish");
  write("s.ts", module("second"));
  expect(json("publish").published).toMatchObject([{ created: true }]);
  expect(new Registry(JSON.parse(ok("pull acme/p -o -"))).load("p").outputSchema).toEqual(object({ second: text }));
}, 30_000);

test("a hub never runs a module that it is sent", () => {
  const files = {
    ...asking({ $ref: "../s.ts" }),
    "s.ts": 'globalThis.hasRun = true; export default { type: "string" };',
  };
  const { diagnostics } = buildBundle({ kind: "prompt", name: "p", files });
  expect(diagnostics).toMatchObject([{ code: "schema-unreachable", message: expect.stringContaining("on disk") }]);
  expect(globalThis.hasRun).toBeUndefined();
});
