import { expect, test } from "vitest";
import { Registry } from "../../src/runtime/index.js";
import { parseOutput, parseToolCall } from "../../src/schemas/index.js";
import { shopAgent } from "../support/shop-agent.js";

const failure = (code, message) => expect.objectContaining({ code, message: expect.stringContaining(message) });

test("an answer is parsed by its schema, and is text without one", async () => {
  const registry = await shopAgent();
  expect(parseOutput(registry.load("agent"), '{"urgent": true}')).toStrictEqual({ urgent: true });
  expect(parseOutput(registry.load("plain"), '{"urgent": true}')).toBe('{"urgent": true}');
});

test.each([
  ['{"urgent": "maybe"}', "urgent must be of type boolean"],
  ['{"urgent": null}', "urgent must be of type boolean"],
  ["{}", 'must have the field "urgent"'],
  ["Yes", "is not JSON"],
  ["```json\n{}\n```", "fenced"],
  [" ", "is empty"],
  [null, "has no text"],
])("the answer %j is refused", async (text, message) => {
  const prompt = (await shopAgent()).load("agent");
  expect(() => parseOutput(prompt, text)).toThrow(failure("output-invalid", message));
});

test.each([
  { id: "c", name: "find", arguments: { order: "A" } },
  { id: "c", type: "function", function: { name: "find", arguments: '{"order":"A"}' } },
  { id: "fc_1", call_id: "c", type: "function_call", name: "find", arguments: '{"order":"A"}' },
  { id: "c", type: "tool_use", name: "find", input: { order: "A" } },
  { functionCall: { id: "c", name: "find", args: { order: "A" } } },
  { toolCallId: "c", toolName: "find", input: { order: "A" } },
  { id: "c", name: "find", args: { order: "A" } },
])("a call is read from %j", async (call) => {
  const prompt = (await shopAgent()).load("agent");
  expect(parseToolCall(prompt, call)).toEqual({ id: "c", name: "find", arguments: { order: "A" } });
});

test.each([
  [{ name: "refund", arguments: { lines: [{ cents: 1 }, { cents: 0.5 }] } }, "lines[1].cents must be of type integer"],
  [{ name: "refund", arguments: "[]" }, "must be of type object"],
  [{ name: "refund", arguments: '{"lines":' }, "is not JSON"],
  [{ name: "find", arguments: { order: "A" } }, "names none of the prompt's tools (refund)"],
  [{ name: "constructor" }, "names none"],
  [{ type: "text", text: "Hi" }, "has no tool's name"],
])("the call %j is refused", async (call, message) => {
  const prompt = (await shopAgent("tool_policy: { blocklist: [find] }")).load("agent");
  expect(() => parseToolCall(prompt, call)).toThrow(failure("tool-call-invalid", message));
});

test("null for an optional field means that it is left out, and the caller's object stays", async () => {
  const prompt = (await shopAgent()).load("agent");
  const input = { lines: [{ cents: 1, why: null }, { cents: null }], other: null };
  expect(parseToolCall(prompt, { name: "refund", input }).arguments).toStrictEqual({
    lines: [{ cents: 1 }, {}],
    other: null,
  });
  expect(input.lines[0].why).toBeNull();
  expect(parseToolCall(prompt, { name: "refund", arguments: "" }).arguments).toEqual({});
});

test("a pattern may have needless escapes, and a schema that cannot be used says so", () => {
  const properties = { mail: { pattern: "^[a-z\\_]+\\@\\w+\\-\\\\_$" }, lost: { $ref: "other.json" } };
  const tools = { t: { name: "t", description: "d", parameters: { type: "object", properties } } };
  const prompt = new Registry({ prompts: { p: { system_template: "Hi", tools: ["t"] } }, tools }).load("p");
  const parse = (input) => parseToolCall(prompt, { name: "t", input }).arguments;
  expect(parse({ mail: "a_b@c-\\_" })).toEqual({ mail: "a_b@c-\\_" });
  expect(() => parse({ mail: "a" })).toThrow("mail must match");
  expect(() => parse({ lost: 1 })).toThrow(failure("tool-call-invalid", "cannot be checked"));
});
