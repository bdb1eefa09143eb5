import { setTimeout as delay } from "node:timers/promises";
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from "undici";
import { expect, onTestFinished, test } from "vitest";
import { createProvider } from "../../src/engine/index.js";
import { drain, serve, setUp, split, WIRES, WORDS, whole } from "./server.js";

const { text, stop, end } = WIRES.openai;
const answer = whole(WIRES.openai.whole);
const reset = (response) => response.socket.resetAndDestroy();
const dropped = (start) => split(start, (response) => response.destroy());

test.each([
  ["a reset", reset],
  ["a close", (response) => response.destroy()],
  ["a drop inside the body", dropped('{"choices":')],
  ["a 400 with x-should-retry", whole({}, 400, { "x-should-retry": "true" })],
])("%s is tried again", async (_, failure) => {
  const { engine, requests } = await setUp("openai", [failure, answer]);
  expect(await engine.run()).toMatchObject({ text: WORDS.join("") });
  expect(requests).toHaveLength(2);
});

test("a stream is tried again only before its first text", async () => {
  const { engine, requests } = await setUp("openai", [
    dropped(": ping\n\n"),
    split(text + stop() + end()),
    dropped(text),
  ]);
  expect(await drain(engine.stream())).toMatchObject({ deltas: WORDS });
  await expect(drain(engine.stream())).rejects.toMatchObject({ code: "provider-interrupted" });
  expect(requests).toHaveLength(3);
});

test("failures of every kind share maxRetries", async () => {
  const { engine, requests } = await setUp("openai", [whole({}, 500), dropped("{"), reset]);
  await expect(engine.run()).rejects.toThrow(/cannot be reached after 4 tries/);
  expect(requests).toHaveLength(4);
});

test("x-should-retry: false means one request", async () => {
  const { engine, requests } = await setUp("anthropic", [whole({}, 529, { "x-should-retry": "false" })]);
  await expect(engine.run()).rejects.toThrow(/answered 529/);
  expect(requests).toHaveLength(1);
});

test("a long timeout_ms lifts the limits of Node's fetch", async () => {
  // Its limit is 300 s, which stands here at the least that its timers measure.
  const before = getGlobalDispatcher();
  setGlobalDispatcher(new Agent({ headersTimeout: 1 }));
  onTestFinished(() => setGlobalDispatcher(before));
  const late = (response) => delay(1600).then(() => answer(response));
  const [usual, patient] = await Promise.all(
    [{}, { timeout_ms: 600_000 }].map((generation) => setUp("openai", [late], { generation })),
  );
  await Promise.all([
    expect(usual.engine.run()).rejects.toThrow(/Headers Timeout/),
    expect(patient.engine.run()).resolves.toMatchObject({ accepted: true }),
  ]);
});

test("a request goes through the proxy, with its password", async () => {
  const proxy = await serve(answer);
  const { engine, baseUrl, requests } = await setUp(
    "openai",
    [answer],
    {},
    { proxy: proxy.baseUrl.replace("//", "//me:sesame@") },
  );
  expect(await engine.run()).toMatchObject({ accepted: true });
  const headers = { "proxy-authorization": `Basic ${btoa("me:sesame")}` };
  expect(proxy.requests).toMatchObject([{ path: `${baseUrl}/chat/completions`, headers }]);
  expect(requests).toEqual([]);
});

test("an error names the proxy, and not its password", async () => {
  const proxy = await serve(answer);
  proxy.close();
  const { engine } = await setUp("openai", [answer], {}, { proxy: proxy.baseUrl.replace("//", "//me:sesame@") });
  const { message } = await engine.run().catch((error) => error);
  expect(message).toContain(`cannot be reached through the proxy ${proxy.baseUrl}`);
  expect(message).not.toContain("sesame");
  expect(() => createProvider("openai", { proxy: "localhost:3128" })).toThrow(/its proxy must be like/);
});

test("a gateway's refusal of max_tokens names the option", async () => {
  const message =
    "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.";
  const { engine } = await setUp("openai", [whole({ error: { message } }, 400)]);
  await expect(engine.run()).rejects.toThrow(/--max-tokens-field or maxTokensField/);
});
