import { createOpenAI } from "@ai-sdk/openai";
import { generateText } from "ai";
import { expect, test } from "vitest";
import { toAISDK } from "../../src/adapters/index.js";
import { Engine } from "../../src/engine/index.js";
import { AISDKProvider } from "../../src/engine/providers/ai-sdk.js";
import { Registry } from "../../src/runtime/index.js";
import {
  API_KEY,
  drain,
  FULL_PROMPT,
  QUESTION,
  RESPONSE,
  responseStream,
  setUp,
  split,
  WIRES,
  WORDS,
  whole,
} from "./server.js";

async function wrapping(pick, replies, spec = {}) {
  const server = await setUp("mock", replies, spec);
  const sdk = createOpenAI({ baseURL: server.baseUrl, apiKey: API_KEY });
  const provider = new AISDKProvider(pick(sdk), { maxRetries: 0 });
  return { ...server, sdk, engine: new Engine(server.pack, { provider }) };
}

const chat = (sdk) => sdk.chat;
const said = (message) => whole({ choices: [{ index: 0, message, finish_reason: "stop" }] });

test.each([
  ["whole", whole(RESPONSE), (engine, options) => engine.run({}, options)],
  ["streamed", responseStream(RESPONSE), (engine, options) => drain(engine.stream({}, options))],
])("a %s answer has its calls and counts, and goes back as the app would send it", async (_, answer, ask) => {
  const { engine, pack, sdk, requests } = await wrapping((sdk) => sdk, [answer, whole(RESPONSE)], FULL_PROMPT);
  const model = "gpt-5";
  const result = await ask(engine, { model, input: [QUESTION] });
  expect(result).toMatchObject({
    text: WORDS.join(""),
    finishReason: "tool_calls",
    toolCalls: [{ id: "c1", name: "find", arguments: { city: "Köln" } }],
    usage: { prompt_tokens: 7, completion_tokens: 23, total_tokens: 30, cached_tokens: 5, reasoning_tokens: 20 },
  });
  const signed = { itemId: "rs_1", reasoningEncryptedContent: "c2VjcmV0" };
  expect(result.message.content[0]).toMatchObject({ type: "reasoning", providerOptions: { openai: signed } });

  const input = [QUESTION, result.message, { role: "tool", tool_call_id: "c1", content: "Rain" }];
  await engine.run({}, { model, input });

  await generateText(toAISDK(new Registry(pack).loadWithVars("p", {}), { model: sdk(model), input }));
  expect(requests[1].body).toEqual(requests[2].body);
  expect(requests[1].body.input[2]).toMatchObject({ id: "rs_1" });
});

test("an answer that is no JSON is asked for again", async () => {
  const replies = [said({ content: "Köln" }), said({ content: '{"city":"Köln"}' })];
  const { engine } = await wrapping(chat, replies, { ...FULL_PROMPT, parameters: {}, generation: { retries: 2 } });
  expect(await engine.run()).toMatchObject({ accepted: true, attempts: 2, text: '{"city":"Köln"}' });
});

test("a call with broken arguments is rejected", async () => {
  const call = { id: "c1", type: "function", function: { name: "find", arguments: '{"city' } };
  const { engine } = await wrapping(chat, [said({ tool_calls: [call] })], { allowed_tools: ["find"] });
  expect(await engine.run()).toMatchObject({ accepted: false, toolCalls: [{ arguments: '{"city' }] });
});

test("one model picks its override, and another name is refused", async () => {
  const spec = { model_overrides: { small: { parameters: { max_tokens: 5 } } } };
  const { engine, requests } = await wrapping((sdk) => sdk.chat("small"), [said({ content: "Hi" })], spec);
  expect(await engine.run()).toMatchObject({ model: "small" });
  await expect(engine.run({}, { model: "large" })).rejects.toThrow(
    /holds the model "small", and was asked for "large"/,
  );
  expect(requests).toMatchObject([{ body: { model: "small", max_tokens: 5 } }]);
});

test.each([
  [whole({ error: { message: "No such model" } }, 404), "provider-failed", /No such model/],
  [split(WIRES.openai.text + WIRES.openai.error), "provider-failed", /Overloaded/],
  [split(WIRES.openai.text + WIRES.openai.end()), "provider-interrupted", /before the answer was complete/],
])("a failure is a PromptPackError (%#)", async (reply, code, message) => {
  const { engine } = await wrapping(chat, [reply]);
  await expect(drain(engine.stream())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("a timeout and a reader that leaves each close the connection", async () => {
  const hanging = split(WIRES.openai.text, () => {});
  const slow = await wrapping(chat, [hanging], { generation: { timeout_ms: 300 } });
  await expect(slow.engine.run()).rejects.toMatchObject({ code: "provider-timeout" });
  const { engine, requests } = await wrapping(chat, [hanging]);
  for await (const _ of engine.stream()) break;
  await Promise.all([...slow.requests, ...requests].map(({ closed }) => closed));
});
