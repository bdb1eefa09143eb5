import { existsSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Tracer } from "../../src/engine/tracer.js";
import { writeFiles } from "../support/project.js";
import { hubWithStudio, studioApi } from "./support.js";

const FILES = {
  "prompts/greet.md": "---\nallowed_tools: [find]\n---\nHello {{who}}.\n{{> tone}}\nBye.\n",
  "prompts/broken.yaml": "kind: [\n",
  "fragments/tone.md": "Be kind to {{who}}.\n{{> more}}\n",
  "fragments/more.md": "More.\n",
  "tools/find.json": '{ "name": "find", "description": "Finds." }',
  "secret.yaml": "password: hunter2",
  ".env": "KEY=hunter2",
};

const served = (context, files = FILES, options = undefined) => studioApi(context, files, options);

test("the list says who uses what, and holds a file that is too broken to read", async (context) => {
  const { items, folders } = await (await served(context)).call("project");
  expect(items.map(({ name, uses, usedBy, errors }) => [name, uses.length, usedBy.length, errors])).toEqual([
    ["greet", 3, 0, 0],
    ["more", 0, 2, 0],
    ["tone", 1, 1, 0],
    ["find", 0, 1, 0],
    ["prompts/broken.yaml", 0, 0, 1],
  ]);
  expect(folders).toEqual({ prompt: "prompts", fragment: "fragments", tool: "tools" });
});

test("unsaved text compiles while another file is broken, and each stretch knows its origin", async (context) => {
  const { call } = await served(context);
  const { pack, marked, diagnostics } = await call("compile", {
    id: "prompt:greet",
    edits: { "fragments/more.md": "Less.\n" },
  });
  const spansFor = (who) => new Tracer(marked, "greet").trace({ vars: { who } }, { seed: 0 }).spans[0];
  expect([diagnostics, pack.tools.find.name]).toEqual([[], "find"]);
  expect(spansFor("{{x}}").map(({ origin, text }) => `${origin.name ?? ""}|${text}`)).toEqual([
    "|Hello ",
    "who|{{x}}",
    "|.\n",
    "tone|Be kind to ",
    "who|{{x}}",
    "tone|.\n",
    "more|Less.\n",
    "|Bye.",
  ]);
  expect(
    (await call("compile", { id: "prompt:greet", edits: { "prompts/greet.md": "{{#if" } })).diagnostics,
  ).toMatchObject([{ file: "prompts/greet.md", line: 1 }]);
});

test("a save keeps the file's line ends, and never overwrites an edit made elsewhere", async (context) => {
  const { call, read, cwd } = await served(context, { "prompts/a.md": "\ufeffOne.\r\nTwo.\r\n" });
  const { text, etag } = await call("read", { path: "prompts/a.md" });
  const saved = await call("save", { path: "prompts/a.md", text: `${text}Three.\n`, etag });
  expect(read("prompts/a.md")).toBe("\ufeffOne.\r\nTwo.\r\nThree.\r\n");
  writeFiles(cwd, { "prompts/a.md": "Elsewhere." });
  for (const stale of [saved.etag, null, undefined])
    expect(await call("save", { path: "prompts/a.md", text: "Mine.", etag: stale })).toMatchObject({
      code: "hub-conflict",
    });
  expect(read("prompts/a.md")).toBe("Elsewhere.");
});

test("only the project's source files are touched", async (context) => {
  const { call, cwd } = await served(context, { ...FILES, "../outside.md": "hunter2" });
  symlinkSync(join(cwd, "../outside.md"), join(cwd, "prompts/link.md"));
  const paths = [
    "secret.yaml",
    ".env",
    "../outside.md",
    "prompts/../secret.yaml",
    "prompts/link.md",
    "prompts/x.js",
    "prompts/.x.md",
    "promptpack.config.json",
    join(cwd, "secret.yaml"),
  ];
  for (const path of paths) {
    for (const name of ["read", "save"])
      expect(await call(name, { path, text: "x", etag: null }), path).toMatchObject({ code: "hub-forbidden" });
  }
  for (const path of ["../.env", "../../outside.md"]) {
    const edits = { "prompts/greet.md": `---\nfragments: [{ name: f, path: ${path} }]\n---\n{{f}}` };
    expect(JSON.stringify(await call("compile", { id: "prompt:greet", edits }))).not.toContain("hunter2");
  }
});

test("it answers neither another site, another host name, nor a caller without the token", async (context) => {
  const { post, origin, authorization } = await served(context);
  for (const path of [
    "/studio/api/save",
    "/studio/api/generate",
    "/studio/api/read",
    "/api/registry/generate",
    "/studio/hub/api/hub/versions",
  ]) {
    expect((await post(path, {}, {})).status, path).toBe(401);
  }
  expect((await post("/studio/api/project", {}, { authorization, origin: "https://example.com" })).status).toBe(403);
  const rebound = await new Promise((resolve) => request(origin, { headers: { host: "example.com" } }, resolve).end());
  expect(rebound.resume().statusCode).toBe(403);
  expect((await fetch(origin)).headers.get("content-security-policy")).toMatch(
    /^default-src 'none'; script-src 'self';/,
  );
});

test("a change on disk is announced, even to a comment", async (context) => {
  const { post, cwd } = await served(context, { "prompts/a.md": "A" });
  const reader = (await post("/studio/api/changes")).body.getReader();
  const next = async () => JSON.parse(new TextDecoder().decode((await reader.read()).value)).revision;
  const first = await next();
  writeFiles(cwd, { "prompts/a.md": "A{{! note }}" });
  expect(await next()).toBeGreaterThan(first);
  await reader.cancel();
});

test("generate streams, applies the validators, and ends with a failure where it cannot", async (context) => {
  const files = {
    "prompts/a.md": "---\nvalidators: [{ type: banned_words, params: { words: [rude] } }]\n---\nBe {{mood}}.",
  };
  const { post } = await served(context, files);
  const events = async (vars) =>
    (await (await post("/studio/api/generate", { id: "prompt:a", provider: "mock", state: { vars } })).text())
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const streamed = await events({ mood: "rude" });
  expect([streamed.map(({ delta }) => delta ?? "").join(""), streamed.at(-1).result.accepted]).toEqual([
    "[mock:default] Be rude.",
    false,
  ]);
  expect(await events({})).toMatchObject([{ failure: { code: "variable-missing" } }]);
});

test("a form's edit keeps comments, and the fields of a promptlibretto file that we do not read", async (context) => {
  const { call } = await served(context);
  const yaml = "# Mine.\nkind: PromptConfig\nspec:\n  sections:\n    a: { items: [{ text: A }] } # Keep.\n";
  expect((await call("edit", { path: "p.yaml", text: yaml, fields: { assembly_order: ["a"] } })).text).toBe(
    `${yaml}  assembly_order:\n    - a\n`,
  );
  expect(await call("edit", { path: "p.yaml", text: yaml, fields: { assembly_order: 1 } })).toMatchObject({
    code: "compile-failed",
  });
  const registry = { note: 1, assembly_order: ["a"], a: { colour: "red", items: [{ text: "A" }] } };
  const { text } = await call("edit", {
    path: "p.json",
    text: JSON.stringify({ registry }),
    fields: { sections: { a: { items: [{ text: "B" }] } } },
  });
  expect(JSON.parse(text)).toEqual({ registry: { ...registry, a: { colour: "red", items: [{ text: "B" }] } } });
});

test("promptlibretto's routes", async (context) => {
  const { post } = await served(context);
  vi.stubEnv("PROMPT_ENGINE_MOCK", "1");
  context.onTestFinished(() => void vi.unstubAllEnvs());
  const registry = {
    assembly_order: ["a"],
    a: {
      items: [
        { id: "x", text: "X" },
        { id: "y", text: "Y" },
      ],
    },
  };
  const body = { registry, state: { selections: { a: "y" } }, route: null, seed: null };
  const answers = await Promise.all(
    ["load", "hydrate", "generate"].map(async (name) => (await post(`/api/registry/${name}`, body)).json()),
  );
  expect(answers).toMatchObject([
    { registry },
    { prompt: "Y" },
    { text: "[mock:default] Y", accepted: true, prompt: "Y", route: null, reason: null },
  ]);
  for (const bad of [{ registry: "package.json" }, { registry, route: "none" }])
    expect((await post("/api/registry/hydrate", bad)).status).toBe(400);
});

test("the hub is reached through the studio, which keeps the key", async (context) => {
  const { url, apiKey, hub } = await hubWithStudio(context);
  const files = {
    "promptpack.config.json": JSON.stringify({ hub: { url, namespace: "acme" } }),
    "prompts/a.md": "{{> f}}",
    "fragments/f.md": "F",
  };
  const { call, post, origin, authorization } = await served(context, files, { hub: { apiKey } });
  expect((await call("publish", { id: "prompt:a", alias: "prod" })).results.map(({ version }) => version.name)).toEqual(
    ["f", "a"],
  );
  const resolved = await (
    await fetch(`${origin}/studio/hub/api/hub/resolve?ref=acme/a:prod`, { headers: { authorization } })
  ).json();
  expect(resolved.id).toBe((await hub.resolve("acme/a")).id);
  expect((await post("/studio/hub/api/hub/keys", { name: "x", grants: [] })).status).toBe(403);
  expect(JSON.stringify(await call("project"))).not.toContain(apiKey);
  expect((await fetch(`${url}/studio/api/spec`, { method: "POST" })).status).toBe(401);
});

test("outside a project it shows the examples, and writes nothing there", async (context) => {
  const { call, origin, cwd } = await served(context, {});
  const { items, diagnostics } = await call("project");
  expect(await (await fetch(`${origin}/studio/info`)).json()).toMatchObject({ mode: "examples" });
  expect([items.length > 10, diagnostics, items.filter(({ errors, warnings }) => errors + warnings)]).toEqual([
    true,
    [],
    [],
  ]);
  await call("save", { path: "prompts/new.md", text: "New.", etag: null });
  expect(existsSync(join(cwd, "prompts"))).toBe(false);
});

test("a hub's forms read a file in the format that its draft names", async (context) => {
  const { call } = await served(context);
  const file = { path: "a.md", text: "---\nmodel: gpt-4o\n---\nHi." };
  expect(await call("spec", { ...file, format: "dotprompt" })).toMatchObject({
    format: "dotprompt",
    isEditable: false,
  });
});

test("a test is added to another tool's file, and to no format that lacks a place for it", async (context) => {
  const { call } = await served(context);
  const add = (path, text) => call("edit", { path, text, fields: { tests: [{ name: "greets" }] } });
  const head = "---\nmodel:   googleai/gemini-pro # Ours.\ninput:\n  schema:\n    who: string\n";
  expect(await add("a.prompt", `${head}---\nHi {{who}}.`)).toEqual({
    text: `${head}tests:\n  - name: greets\n---\nHi {{who}}.`,
  });
  const greets = { name: "greets", input: "$" + "{env:KEY}", response: { contains: "Hi" } };
  const files = {
    "two.prompty": ["---\nmodel:  gpt-4o\n---\nsystem:\nHi.\n", []],
    "one.prompty": ["---\nsample: {who: Ann}\ntests: [{name: old}]\n---\nsystem:\nHi {{who}}.\n", ["sample", "old"]],
    "a.prompt.yml": ["messages:  [{role: user, content: '{{q}}'}]\ntestData: [{q: Hi}]\n", ["row 1"]],
  };
  for (const [path, [before, names]] of Object.entries(files)) {
    const { tests = [] } = (await call("spec", { path, text: before })).spec;
    const { text, caution } = await call("edit", { path, text: before, fields: { tests: [...tests, greets] } });
    const after = (await call("spec", { path, text })).spec.tests;
    expect([after.map(({ name }) => name), after.at(-1)]).toEqual([[...names, "greets"], greets]);
    expect(text.split("\n").slice(0, 2)).toEqual(before.split("\n").slice(0, 2));
    expect(caution?.includes("Prompty 1") ?? false).toBe(path === "one.prompty");
  }
  const plain = { path: "a.md", text: "Hi.", format: "text", fields: { tests: [greets] } };
  expect((await call("edit", plain)).detail).toContain("has no place for such a test");
});
