import { Ajv } from "ajv";
import { expect, onTestFinished, test, vi } from "vitest";
import { toAISDK, toAnthropic, toGemini, toOpenAI, toOpenAIResponses } from "../../src/adapters/index.js";
import { open, packOf } from "../support/project.js";
import { chatWith, promptOf, STRICT } from "./prompts.js";

const promptWith = (spec) => promptOf({ system_template: "Hi", ...spec });
const adapterFor = (model) => (model.includes("claude") ? toAnthropic : model.includes("gemini") ? toGemini : toOpenAI);

function send(prompt, model, options) {
  const paths = [];
  const onUnsupported = ({ path }) => paths.push(path);
  return { request: adapterFor(model)(prompt, { model, maxTokens: 4000, onUnsupported, ...options }), paths };
}

test.each([
  ["claude-sonnet-4-5", { temperature: 0.2, top_p: 0.9 }, "top_p"],
  ["claude-sonnet-4-20250514", { temperature: 0.2, top_p: 0.9 }, ""],
  ["claude-sonnet-4-5", { temperature: 0.2, reasoning: "low" }, "temperature"],
  ["claude-sonnet-4-5", { reasoning: 500 }, "reasoning"],
  ["claude-sonnet-4-5", { reasoning: 64_000 }, "reasoning"],
  ["claude-sonnet-4-5", { stop: ["\n"], seed: 1 }, "seed stop"],
  ["claude-opus-4-7", { reasoning: 2000, temperature: 1 }, "reasoning"],
  ["claude-opus-5-5", { reasoning: "none" }, "reasoning"],
  ["claude-3-5-haiku-latest", { reasoning: "low" }, "reasoning"],
  ["gpt-4o", { reasoning: "none", temperature: 0.2 }, ""],
  ["ft:gpt-4o-mini:acme::x", { reasoning: "low" }, "reasoning"],
  ["gpt-4o", { stop: ["a", "b", "c", "d", "e"] }, "stop"],
  ["o3", { temperature: 0.2, stop: "a", presence_penalty: 0 }, "stop temperature"],
  ["gpt-5-mini", { temperature: 0.2, reasoning: "none" }, "reasoning temperature"],
  ["gpt-5-chat-latest", { temperature: 0.2 }, ""],
  ["gpt-5.1", { temperature: 0.2 }, ""],
  ["gpt-5.1", { temperature: 0.2, reasoning: "low" }, "temperature"],
  ["gpt-5.6-sol", { temperature: 0.2, reasoning: "none" }, ""],
  ["gpt-35-turbo", { temperature: 0.2 }, ""],
  ["gpt-oss-120b", { temperature: 0.2, reasoning: "low" }, ""],
  ["llama3", { reasoning: 2000 }, "reasoning"],
  ["gemini-2.5-pro", { reasoning: "none" }, "reasoning"],
  ["models/gemini-2.5-flash", { reasoning: 30_000 }, "reasoning"],
])("%s with %j is refused %j", (model, parameters, expected) => {
  const { paths } = send(promptWith({ parameters }), model);
  expect(
    paths
      .map((path) => path.replace("parameters.", ""))
      .sort()
      .join(" "),
  ).toBe(expected);
});

test("a refused setting throws, but only warns where a library or a gateway would have dropped it", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const prompt = promptWith({ parameters: { temperature: 0.2 } });
  expect(() => toOpenAIResponses(prompt, { model: "gpt-5" })).toThrow("temperature to gpt-5");
  expect(toOpenAI(prompt, { model: "openai/gpt-5" })).not.toHaveProperty("temperature");
  expect(toAISDK(prompt, { model: "gpt-5" })).not.toHaveProperty("temperature");
  expect(warn).toHaveBeenCalledTimes(2);
});

const forced = { allowed_tools: ["find"], tool_policy: { tool_choice: "find" } };
const turns = (...roles) => ({ messages: roles.map((role) => ({ role, content: "x" })) });

test.each([
  ["claude-opus-5-5", forced, ["toolPolicy.tool_choice"]],
  ["claude-opus-5", forced, []],
  ["claude-sonnet-4-5", { ...forced, parameters: { reasoning: "low" } }, ["toolPolicy.tool_choice"]],
  ["gpt-5.4", { ...forced, parameters: { reasoning: "low" } }, ["parameters.reasoning"]],
  ["claude-opus-5", turns("user", "assistant", "system", "user"), ["messages[3]"]],
  ["claude-opus-5", turns("user", "system", "system", "assistant", "user"), []],
  ["claude-opus-4-6", turns("user", "assistant"), ["messages[2]"]],
  ["claude-sonnet-4-5", turns("user", "assistant"), []],
  ["gpt-4-turbo", { output_schema: STRICT }, ["outputSchema"]],
  ["gemini-2.5-flash", { ...forced, output_schema: STRICT }, ["outputSchema"]],
  ["gemini-3-flash", { ...forced, output_schema: STRICT }, []],
])("%s with %j is refused %j", (model, spec, expected) => {
  expect(send(promptWith(spec), model).paths).toEqual(expected);
});

test("Anthropic gets no blank text, no half of a character, and no space at the end of a prefill", () => {
  const history = [
    { role: "user", content: "\n" },
    { role: "user", content: "Hi 😀".slice(0, 4) },
    { role: "assistant", content: "Dear\n" },
  ];
  expect(send(chatWith(history), "claude-sonnet-4-5").request.messages).toEqual([
    { role: "user", content: "Hi \uFFFD" },
    { role: "assistant", content: "Dear" },
  ]);
});

test("a last assistant turn throws only under strict, since the caller may add the user's", () => {
  const pack = packOf(turns("user", "assistant"));
  const options = { model: "claude-opus-5", maxTokens: 9 };
  expect(toAnthropic(open(pack).load("p"), options).messages).toHaveLength(2);
  expect(() => toAnthropic(open(pack, { strict: true }).load("p"), options)).toThrow("ends with the assistant's");
});

test("Claude gets the last four cache marks", () => {
  const prompt = promptOf([..."abcde"].map((text) => `${text}{{cache "above"}}`).join(""));
  const { request, paths } = send(prompt, "claude-opus-5", { input: "Hi" });
  expect(request.system.map(({ cache_control }) => !!cache_control)).toEqual([false, true, true, true, true]);
  expect(paths).toHaveLength(1);
});

const withTool = (name, input_schema) =>
  open(
    packOf(
      { system_template: "Hi", allowed_tools: [name] },
      { tools: { [name]: { description: "A.", input_schema } } },
    ),
  ).load("p");
const withArgument = (schema) => ({ type: "object", properties: { a: schema } });

test.each([
  ["t".repeat(70), withArgument({ type: "string" }), "gpt-4o"],
  ["t", { ...withArgument({ type: "string" }), anyOf: [{ required: ["a"] }] }, "gpt-4o claude-opus-5"],
  ["t", withArgument({ type: "array", items: { type: "string", pattern: "(?<!a)b" } }), "gpt-4o"],
  ["t", withArgument({ type: "string", pattern: "\\(?=[(?!]" }), ""],
  ["t", { type: "object", properties: { "ids[]": { type: "string" } } }, "claude-opus-5"],
])("the tool %s with %j is refused by %j", (name, schema, expected) => {
  const models = ["gpt-4o", "claude-opus-5", "gemini-3-flash", "llama3"];
  expect(models.filter((model) => send(withTool(name, schema), model).paths.length > 0).join(" ")).toBe(expected);
});

test("strictTools makes what is optional required and nullable, at any depth", () => {
  const prompt = withTool("t", {
    type: "object",
    properties: {
      id: { type: "string", minLength: 1 },
      size: { type: "string", enum: ["S", "L"] },
      box: { $ref: "#/$defs/box" },
    },
    required: ["id"],
    $defs: { box: { type: "object", properties: { kind: { type: "string", const: "gift" } } } },
  });
  const options = { model: "gpt-4o", strictTools: true };
  const { strict, parameters } = toOpenAI(prompt, options).tools[0].function;
  expect([strict, toOpenAIResponses(prompt, options).tools[0].strict, toAISDK(prompt, options).tools.t.strict]).toEqual(
    [true, true, true],
  );
  const fits = new Ajv({ strict: false }).compile(parameters);
  expect(fits({ id: "A", size: null, box: null })).toBe(true);
  expect(fits({ id: "A", size: "S", box: { kind: null } })).toBe(true);
  expect(fits({ id: null, size: null, box: null })).toBe(false);
  expect(fits({ id: "A" })).toBe(false);
  expect(() => toOpenAI(withTool("t", withArgument({ type: "object" })), options)).toThrow("strict mode");
});

test("with strictTools, the AI SDK takes the null that stands for a missing argument", () => {
  const { tools } = toAISDK(withTool("t", withArgument({ type: "string" })), { model: "gpt-4o", strictTools: true });
  expect(tools.t.inputSchema["~standard"].validate({ a: null })).toEqual({ value: {} });
});
