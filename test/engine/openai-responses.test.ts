import OpenAI from "openai";
import { expect, test } from "vitest";
import { toOpenAIResponses } from "../../src/adapters/index.js";
import { Registry } from "../../src/runtime/index.js";
import {
  API_KEY,
  drain,
  FULL_PROMPT,
  QUESTION,
  RESPONSE,
  responseEvents,
  responseStream,
  setUp,
  split,
  sse,
  WORDS,
  whole,
} from "./server.js";

const NAME = "openai-responses";

test.each([
  [false, whole(RESPONSE), (engine, options) => engine.run({}, options)],
  [true, responseStream(RESPONSE), (engine, options) => drain(engine.stream({}, options))],
])("with stream: %s the request is the SDK's, and the items go back whole", async (stream, answer, ask) => {
  const { engine, pack, requests, baseUrl } = await setUp(NAME, [answer], FULL_PROMPT);
  const result = await ask(engine, { input: [QUESTION] });
  expect(result).toMatchObject({
    ...(stream && { deltas: WORDS }),
    text: WORDS.join(""),
    finishReason: "tool_calls",
    toolCalls: [{ id: "c1", name: "find", arguments: { city: "Köln" } }],
    usage: { prompt_tokens: 7, completion_tokens: 23, total_tokens: 30, cached_tokens: 5, reasoning_tokens: 20 },
  });

  const options = {
    model: "m",
    input: [QUESTION, result.message, { role: "tool", tool_call_id: "c1", content: "Rain" }],
  };
  await ask(engine, options);

  const request = toOpenAIResponses(new Registry(pack).loadWithVars("p", {}), options);
  await new OpenAI({ apiKey: API_KEY, baseURL: baseUrl }).responses.create({ ...request, stream });
  const [, ours, theirs] = requests.map(({ path, headers, body }) => ({ path, key: headers.authorization, body }));
  expect(ours).toEqual(theirs);
  expect(ours.body.input.slice(2, 5)).toEqual(RESPONSE.output);
});

const refusal = { type: "message", role: "assistant", content: [{ type: "refusal", refusal: "No." }] };
const cut = (reason) => ({ status: "incomplete", incomplete_details: { reason }, output: [] });

test.each([
  [cut("max_output_tokens"), "length"],
  [cut("content_filter"), "refusal"],
  [{ output: [refusal] }, "refusal"],
  [{ output: [], usage: { output_tokens: 50 } }, "length"],
])("%j is rejected", async (changes, finishReason) => {
  const response = { ...RESPONSE, ...changes };
  const { engine } = await setUp(NAME, [whole(response), responseStream(response)], { parameters: { max_tokens: 50 } });
  expect(await engine.run()).toMatchObject({ accepted: false, finishReason });
  expect(await drain(engine.stream())).toMatchObject({ accepted: false, finishReason });
});

test("a last event without items takes those that came before it", async () => {
  const last = sse({ type: "response.completed", response: { ...RESPONSE, output: [] } });
  const { engine } = await setUp(NAME, [split(responseEvents(RESPONSE) + last)]);
  expect((await drain(engine.stream())).message.content).toEqual(RESPONSE.output);
});

test.each([
  ["", "provider-interrupted", /before the answer was complete/],
  ["data: [DONE]\n\n", "provider-interrupted", /before the answer was complete/],
  [sse({ type: "error", message: `Bad key ${API_KEY}` }), "provider-failed", /Bad key \[hidden\]/],
  [sse({ type: "response.failed", response: { error: { message: "Overloaded" } } }), "provider-failed", /Overloaded/],
])("a stream that ends with %j throws", async (last, code, message) => {
  const { engine } = await setUp(NAME, [split(responseEvents({ ...RESPONSE, output: [] }) + last)]);
  await expect(drain(engine.stream())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("a response that is still queued is no answer", async () => {
  const { engine } = await setUp(NAME, [whole({ ...RESPONSE, status: "queued", output: [] })]);
  await expect(engine.run()).rejects.toThrow(/no finished answer/);
});
