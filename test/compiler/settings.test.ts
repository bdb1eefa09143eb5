import { describe, expect, test } from "vitest";
import { diffPacks } from "../../src/compiler/index.js";
import { codesOf, open, packOf } from "../support/project.js";

const build = (spec, options) => packOf({ system_template: "Hi.", ...spec }, options);
const formatOf = (pack) => pack.metadata["x-promptpack"].format;
const parametersOf = (pack, model) => open(pack).loadWithVars("p", {}, model).parameters;

describe("settings that the public format lacks", () => {
  const parameters = { temperature: 0.2, stop: "END", seed: 7, reasoning: "low" };

  test("go into the extension, and come back with the others", () => {
    const pack = build({ parameters });
    expect(pack.prompts.p.parameters).toEqual({ temperature: 0.2 });
    expect(parametersOf(pack)).toEqual({ ...parameters, stop: ["END"] });
    expect(formatOf(pack)).toBe(2);
  });

  test("null in an override removes one", () => {
    const pack = build({ parameters, model_overrides: { "o*": { parameters: { temperature: null, stop: null } } } });
    expect(parametersOf(pack, "o3")).toStrictEqual({ seed: 7, reasoning: "low" });
    expect(parametersOf(pack, "gpt-4o").temperature).toBe(0.2);
  });

  test("a null that removes nothing keeps the pack in format 1", () => {
    const pack = build({ parameters: { seed: null }, model_overrides: { o3: { parameters: { temperature: null } } } });
    expect(formatOf(pack)).toBe(1);
  });

  test("an override's provider options are laid over the prompt's", () => {
    const pack = build({
      parameters: { provider_options: { openai: { store: true, user: "a" }, gemini: { x: 1 }, ollama: { y: 2 } } },
      model_overrides: { m: { parameters: { provider_options: { openai: { user: "b" }, gemini: null } } } },
    });
    expect(parametersOf(pack, "m").provider_options).toEqual({ openai: { store: true, user: "b" }, ollama: { y: 2 } });
  });

  test.each([{ reasoning: "hard" }, { reasoning: -1 }, { stop: [""] }, { seed: 1.5 }, { provider_options: { a: 1 } }])(
    "%j is refused",
    (faulty) => expect(codesOf(() => build({ parameters: faulty }))).toEqual(["field-invalid"]),
  );

  test("diff sees a change in an override's", () => {
    const withSeed = (seed) => build({ model_overrides: { m: { parameters: { seed } } } });
    expect(diffPacks(withSeed(1), withSeed(2)).changes.map(({ path }) => path.join("."))).toEqual([
      "prompts.p.model_overrides.m.parameters.seed",
    ]);
  });
});

describe("a named tool_choice", () => {
  const choosing = (tool_choice) => build({ allowed_tools: ["mcp__find"], tool_policy: { tool_choice } });

  test.each(["mcp__find", { name: "mcp__find" }])("%j demands that tool", (choice) => {
    const pack = choosing(choice);
    expect(pack.prompts.p.tool_policy).toEqual({ tool_choice: "required" });
    expect(open(pack).load("p").toolPolicy).toEqual({ tool_choice: "required", tool_name: "mcp__find" });
  });

  test("must be a tool that the prompt allows", () =>
    expect(codesOf(() => choosing("requierd"))).toEqual(["field-invalid"]));
});
