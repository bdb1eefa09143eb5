import { expect, test } from "vitest";
import { readSource } from "../../src/compiler/formats/read.js";

function read(file, text, options = {}) {
  const codes = [];
  const entries = readSource(file, Buffer.from(text), options, ({ code }) => codes.push(code));
  return { entries, codes };
}

test.each([
  ["a.md", "Hello", "promptpack", true],
  ["a.J2", "Hello", "promptpack", true],
  ["a.yaml", "kind: PromptConfig\nspec: { system_template: Hello }", "promptpack", true],
  ["a.yaml", "kind: string\ntemplate: Hello", "promptdb", false],
  ["a.json", '[{ "template_str": "Hello" }]', "prompt_engineering", false],
])("%s with %j is in the format %s", (file, text, name, isWritten) => {
  const { entries, codes } = read(file, text);
  expect(codes).toEqual([]);
  expect(entries.map(({ format }) => [format.name, "write" in format])).toEqual([[name, isWritten]]);
});

test("a format that is named reads a file whatever its name and fields show", () => {
  const exported = '{ "template_str": "Hello" }';
  expect(read("a.json", exported, { format: "promptpack" }).codes).toEqual(["file-unrecognised"]);
  expect(read("a.txt", exported, { format: "prompt_engineering" }).entries[0].spec.system_template).toBe("Hello");
  expect(read("a.rst", "Hello").codes).toEqual(["file-unreadable"]);
  expect(read("a.rst", "Hello", { format: "promptpack" }).entries[0].spec.system_template).toBe("Hello");
});

test("an unknown format is refused, with the nearest name", () => {
  expect(() => read("a.md", "Hello", { format: "promptdp" })).toThrow('Did you mean "promptdb"?');
});
