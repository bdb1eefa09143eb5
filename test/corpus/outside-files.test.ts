import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { compile, validate } from "../../src/compiler/index.js";
import { open } from "../support/project.js";

function family(name, pattern) {
  const cwd = join(process.env.PROMPTPACK_CASES, "outside", name);
  return {
    files: readdirSync(cwd, { recursive: true }).filter((file) => pattern.test(file)),
    read: (file) => readFileSync(join(cwd, file), "utf8").replace(/\r\n/g, "\n"),
    build: (config) => compile({ cwd, config }),
  };
}

describe("GitHub Models", () => {
  const { files, read, build } = family("github-models", /\.ya?ml$/);
  test("there are samples", () => expect(files.length).toBeGreaterThanOrEqual(12));

  test.each(files)("%s renders as on GitHub", async (file) => {
    const { pack, diagnostics } = await build({ include: [file] });
    expect([...diagnostics, ...validate(pack)]).toEqual([]);
    const { messages, jsonSchema } = parse(read(file));
    const values = {};
    const fill = (_placeholder, name) => (values[name] = `<${name}>`);
    const expected = messages.map(({ role, content }) => ({
      role,
      content: content.replace(/\{\{([\w.-]+)\}\}/g, fill),
    }));
    const registry = open(pack);
    const prompt = registry.loadWithVars(registry.listTaskTypes()[0], values);
    expect(prompt.messages).toEqual(expected);
    expect(prompt.outputSchema).toEqual(jsonSchema && JSON.parse(jsonSchema).schema);
  });
});

describe("editors' Markdown", () => {
  const { files, read, build } = family("editor-markdown", /\.md$/);
  const partsOf = (file) => {
    const [, yaml = "", body] = /^(?:---\n(.*?)^---\n(?:[ \t]*\n)*)?(.*)/ms.exec(read(file));
    return { yaml, body: body.replace(/\n$/, "") };
  };
  const textOf = (pack) => open(pack).load(open(pack).listTaskTypes()[0]).systemPrompt;
  test("there are samples", () => expect(files.length).toBeGreaterThanOrEqual(29));

  test.each(files)("%s, as text, gives its body and keeps its fields", async (file) => {
    const { pack, diagnostics } = await build({ include: [file], formats: { "**": "text" } });
    expect([...diagnostics, ...validate(pack)]).toEqual([]);
    const { yaml, body } = partsOf(file);
    expect(textOf(pack)).toBe(body);
    const fields = Array.from(yaml.matchAll(/^([\w-]+):/gm), ([, name]) => name);
    expect(Object.keys(Object.values(pack.metadata["x-promptpack"].prompts ?? {})[0]?.metadata ?? {}).sort()).toEqual(
      fields.sort(),
    );
  });

  test("as text, all of them make one pack", async () => {
    const { pack } = await build({ include: ["."], formats: { "**": "text" } });
    expect(Object.keys(pack.prompts)).toHaveLength(files.length);
  });

  test.each(files)("%s, in our own format, gives its body or says how to get that", async (file) => {
    const { pack, diagnostics } = await build({ include: [file] });
    const offersText = diagnostics.some(({ hint }) => hint.includes("{{{{raw}}}}"));
    if (offersText) expect(partsOf(file).body).toContain("{{");
    else if (pack) expect(textOf(pack)).toBe(partsOf(file).body);
    else {
      expect(diagnostics.map(({ code }) => code)).toContain("yaml-invalid");
      expect(() => parse(partsOf(file).yaml)).toThrow();
    }
  });
});
