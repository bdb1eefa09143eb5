import { GoogleGenAI } from "@google/genai";
import { expect, test } from "vitest";
import { toGemini } from "../../src/adapters/index.js";
import { Registry } from "../../src/runtime/index.js";
import { API_KEY, drain, FULL_PROMPT, QUESTION, setUp, split, sse, whole } from "./server.js";

const chunk = (parts, finishReason?, usageMetadata?) => ({
  candidates: [{ index: 0, content: { role: "model", parts }, finishReason }],
  usageMetadata,
});
const COUNTS = { promptTokenCount: 7, candidatesTokenCount: 3, thoughtsTokenCount: 20, cachedContentTokenCount: 5 };
const THOUGHT = { text: "Let me see.", thought: true };
const CALL = { functionCall: { name: "find", args: { city: "Köln" } }, thoughtSignature: "c2ln" };
const OTHER_CALL = { functionCall: { id: "b", name: "find", args: { city: "Bonn" } } };
const reply = whole(chunk([THOUGHT, { text: "Grüß dich" }, CALL, OTHER_CALL], "STOP", COUNTS));
const events = (...chunks) => split(chunks.map(sse).join(""));
const stream = events(
  chunk([{ ...THOUGHT, text: "Let me" }]),
  chunk([{ ...THOUGHT, text: " see." }, { text: "Grüß" }]),
  chunk([{ text: " dich" }, CALL]),
  chunk([OTHER_CALL, { text: "" }], "STOP"),
  { usageMetadata: COUNTS },
);

test.each([
  ["generateContent", reply, (engine, options) => engine.run({}, options)],
  ["generateContentStream", stream, (engine, options) => drain(engine.stream({}, options))],
])("the request is that of the SDK's %s, and the answer goes back whole", async (method, answer, ask) => {
  const { engine, pack, requests, baseUrl } = await setUp("gemini", [answer], FULL_PROMPT);
  const model = "gemini-3-flash-preview";
  const result = await ask(engine, { model, input: [QUESTION] });
  expect(result).toMatchObject({
    text: "Grüß dich",
    finishReason: "tool_calls",
    toolCalls: [{ id: "call_0", arguments: { city: "Köln" } }, { id: "b" }],
    usage: { prompt_tokens: 7, completion_tokens: 23, total_tokens: 30, cached_tokens: 5, reasoning_tokens: 20 },
  });

  const results = result.toolCalls.map(({ id }) => ({ role: "tool", tool_call_id: id, content: "Rain" }));
  const options = { model, input: [QUESTION, result.message, ...results] };
  await ask(engine, options);

  const prompt = new Registry(pack).loadWithVars("p", {}, model);
  await new GoogleGenAI({ apiKey: API_KEY, httpOptions: { baseUrl } }).models[method](toGemini(prompt, options));
  const [, ours, theirs] = requests.map(({ path, headers, body }) => ({ path, key: headers["x-goog-api-key"], body }));
  expect(ours).toEqual(theirs);
  const signed = { ...CALL, functionCall: { ...CALL.functionCall, id: "call_0" } };
  expect(ours.body.contents[1]).toEqual({ role: "model", parts: [THOUGHT, { text: "Grüß dich" }, signed, OTHER_CALL] });
});

test("a signature on the empty last part of a stream goes back", async () => {
  const parts = [{ text: "Yes." }, { text: "", thoughtSignature: "c2ln" }];
  const { engine, requests } = await setUp("gemini", [events(chunk([parts[0]]), chunk([parts[1]], "STOP")), reply]);
  const { message } = await drain(engine.stream());
  await engine.run({}, { input: [QUESTION, message, QUESTION] });
  expect(requests[1].body.contents[1].parts).toEqual(parts);
});

test.each([
  [{ promptFeedback: { blockReason: "SAFETY" } }, "refusal"],
  [{ candidates: [{ finishReason: "RECITATION" }] }, "refusal"],
  [{ candidates: [{ content: { role: "model" }, finishReason: "MAX_TOKENS" }] }, "length"],
])("%j is rejected", async (body, finishReason) => {
  const { engine } = await setUp("gemini", [whole(body), events(body)]);
  expect(await engine.run()).toMatchObject({ accepted: false, finishReason });
  expect(await drain(engine.stream())).toMatchObject({ accepted: false, finishReason });
});

test.each([
  [chunk([{ text: "Half" }]), "provider-interrupted", /before the answer was complete/],
  [chunk([], "MALFORMED_FUNCTION_CALL"), "provider-failed", /MALFORMED_FUNCTION_CALL/],
  [{ error: { code: 503, message: "Overloaded" } }, "provider-failed", /Overloaded/],
])("a stream that ends with %j throws", async (last, code, message) => {
  const { engine } = await setUp("gemini", [events(last)]);
  await expect(drain(engine.stream())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("a model's name stays a name in the URL", async () => {
  const { engine, requests } = await setUp("gemini", [reply]);
  await engine.run({}, { model: "tunedModels/a?b#c" });
  await expect(engine.run({}, { model: "../files" })).rejects.toMatchObject({ code: "request-invalid" });
  expect(requests.map(({ path }) => path)).toEqual(["/v1beta/tunedModels/a%3Fb%23c:generateContent"]);
});
