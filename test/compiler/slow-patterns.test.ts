import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.js";
import { tempProject } from "../support/project.js";

const SLOW = "^(\\w+\\s?)+$";
const SENTENCE = "Please tell me about the opening hours of your shop today.";

/** Each diagnostic's code, with the source text that it points at. */
async function faultsOf(variable, options = {}) {
  const spec = { task_type: "p", system_template: "{{v}}", variables: [{ name: "v", ...variable }] };
  const source = JSON.stringify({ kind: "PromptConfig", spec });
  const { diagnostics } = await compile({ cwd: tempProject({ "prompts/p.json": source }), ...options });
  return diagnostics.map(({ code, column, length }) => [code, source.slice(column - 1, column - 1 + length)]);
}

const object = (schema, value) => ({ type: "object", schema: { type: "object", ...schema }, default: value });

test.each([
  ["a default", { default: SENTENCE, validation: { pattern: SLOW } }, {}],
  ["a fixed value", { validation: { pattern: SLOW } }, { vars: { v: SENTENCE } }],
  ["a field", object({ properties: { a: { pattern: "^a" }, b: { pattern: SLOW } } }, { a: "a", b: SENTENCE }), {}],
  ["a key", object({ patternProperties: { [SLOW]: {} } }, { [SENTENCE]: 1 }), {}],
])("a pattern that backtracks on %s is reported where it stands", async (_what, variable, options) => {
  expect(await faultsOf(variable, options)).toEqual([["pattern-slow", JSON.stringify(SLOW)]]);
});

test("the same pattern passes a value that it matches, and the hint's pattern gives a verdict", async () => {
  expect(await faultsOf({ default: "opening hours", validation: { pattern: SLOW } })).toEqual([]);
  expect(await faultsOf({ default: SENTENCE, validation: { pattern: "^\\w+(\\s\\w+)*$" } })).toEqual([
    ["variable-default-invalid", JSON.stringify(SENTENCE)],
  ]);
});
