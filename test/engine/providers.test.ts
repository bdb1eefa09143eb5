import { inspect } from "node:util";
import { afterEach, describe, expect, test, vi } from "vitest";
import { createProvider, loadRegistry } from "../../src/engine/index.js";
import { API_KEY as apiKey, drain, setUp, split, WIRES, WORDS, whole } from "./server.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const ANSWER = {
  text: WORDS.join(""),
  accepted: true,
  finishReason: "tool_calls",
  toolCalls: [{ id: "c1", name: "find", arguments: { city: "Köln" } }],
  usage: { prompt_tokens: 7, completion_tokens: 3, total_tokens: 10 },
  timing: { total_ms: expect.any(Number) },
};

describe.each(Object.entries(WIRES))("%s", (name, wire) => {
  const hanging = split(wire.text, () => {});

  test("reads a whole answer, and sends a lone template as the user's message", async () => {
    const { engine, requests } = await setUp(name, [whole(wire.whole)]);
    expect(await engine.run()).toMatchObject({ ...ANSWER, raw: wire.whole });
    const body = { model: "m", stream: false, messages: [{ role: "user", content: "Be kind." }] };
    const headers = name === "anthropic" ? { "x-api-key": apiKey } : { authorization: `Bearer ${apiKey}` };
    expect(requests).toMatchObject([{ path: wire.path, body, headers }]);
  });

  test("reads a stream that is split inside lines and characters", async () => {
    const { engine } = await setUp(name, [split(wire.text + wire.call + wire.stop() + wire.end())]);
    expect(await drain(engine.stream())).toMatchObject({ ...ANSWER, deltas: WORDS });
  });

  test.each([
    ["no terminator", split(wire.text + wire.stop()), "provider-interrupted", /before the answer was complete/],
    ["half a terminator", split(wire.text + wire.end().slice(0, -5)), "provider-interrupted", /complete/],
    ["a dropped connection", split(wire.text, (response) => response.destroy()), "provider-interrupted", /cut off/],
    ["an error event", split(wire.text + wire.error + wire.end()), "provider-failed", /Overloaded/],
    ["HTML", whole("<html><title>Sign in</title>"), "provider-failed", /HTML page titled "Sign in"/],
  ])("a stream with %s throws", async (_, reply, code, message) => {
    const { engine } = await setUp(name, [reply]);
    await expect(drain(engine.stream())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test("JSON of another kind is no answer", async () => {
    const { engine } = await setUp(name, [whole({ status: "ok" })]);
    await expect(engine.run()).rejects.toThrow(/no finished answer: {"status":"ok"}/);
  });

  test("an answer that the token limit left empty is rejected", async () => {
    const reply = split(wire.stop(wire.length) + wire.end(wire.length));
    const { engine } = await setUp(name, [reply], { output_policy: { append_suffix: " Bye." } });
    expect(await drain(engine.stream())).toMatchObject({ accepted: false, finishReason: "length" });
  });

  test("a timeout, a cancellation and a reader that leaves each close the connection", async () => {
    const slow = await setUp(name, [hanging], { generation: { timeout_ms: 100 } });
    await expect(drain(slow.engine.stream())).rejects.toMatchObject({ code: "provider-timeout" });
    const { engine, requests } = await setUp(name, [hanging]);
    const controller = new AbortController();
    const cancelled = engine.stream({}, { signal: controller.signal });
    await cancelled.next();
    controller.abort();
    await expect(drain(cancelled)).rejects.toMatchObject({ name: "AbortError" });
    for await (const _ of engine.stream()) break;
    expect(await Promise.all(requests.map(({ closed }) => closed))).toHaveLength(2);
  });

  test("the key shows neither in an error nor in the provider", async () => {
    const { engine, provider, requests } = await setUp(name, [whole({ error: { message: `Bad ${apiKey}` } }, 401)]);
    const error = await engine.run().catch((thrown) => thrown);
    expect(error).toMatchObject({
      code: "provider-failed",
      message: expect.stringMatching(/401.*_API_KEY.*Bad \[hidden\]/),
    });
    expect(inspect([error, provider, engine], { depth: 9 }) + JSON.stringify(provider)).not.toContain(apiKey);
    expect(requests).toHaveLength(1);
  });
});

test.each([
  ["openai", { choices: [{ message: { content: null, refusal: "No." }, finish_reason: "stop" }] }],
  ["openai", { choices: [{ message: { content: "No." }, finish_reason: "content_filter" }] }],
  ["anthropic", { content: [{ type: "text", text: "No." }], stop_reason: "refusal" }],
])("a refusal from %s is rejected", async (name, body) => {
  const { engine } = await setUp(name, [whole(body)]);
  expect(await engine.run()).toMatchObject({ text: "No.", accepted: false, reason: "the model refused to answer" });
});

test("429 and 5xx are tried again, after the wait that the server asks for", async () => {
  const replies = [whole({}, 429, { "retry-after": "1" }), whole("<h1>Bad gateway", 502), whole(WIRES.openai.whole)];
  const { engine, requests } = await setUp("openai", replies);
  expect(await engine.run()).toMatchObject({ accepted: true, attempts: 1 });
  expect(requests[1].at - requests[0].at).toBeGreaterThan(950);
});

test.each([
  [whole({ error: "busy" }, 503), /503 after 4 tries: busy/, 4],
  [whole({}, 429, { "retry-after": new Date(Date.now() + 3.6e6).toUTCString() }), /wait of 3\d{3} s/, 1],
  [whole({}, 307, { location: "/elsewhere" }), /redirect/, 1],
])("trying ends: %#", async (reply, message, count) => {
  const { engine, requests } = await setUp("ollama", [reply]);
  await expect(engine.run()).rejects.toThrow(message);
  expect(requests).toHaveLength(count);
});

test("a server that hangs up is named", async () => {
  const { engine, baseUrl } = await setUp("ollama", [(response) => response.destroy()]);
  const message = expect.stringContaining(`${baseUrl}/api/chat cannot be reached`);
  await expect(engine.run()).rejects.toMatchObject({ code: "provider-unreachable", message });
});

test("a setting that a provider lacks warns once, and lost content throws", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const { provider, requests } = await setUp("openai", [whole(WIRES.openai.whole)]);
  const file = {
    assembly_order: ["a"],
    a: { items: [{ text: "Hi" }] },
    generation: { model: "m", top_k: 4, repeat_penalty: 1.1 },
  };
  for (const _ of [1, 2]) await loadRegistry(file, { provider }).run();
  expect(warn.mock.calls.join("\n")).toMatch(/^.*top_k.*\n.*repeat_penalty.*$/);
  const messages = [{ role: "user", content: "Hi" }];
  expect(requests[0].body).toEqual({ model: "m", messages, temperature: 0.8, max_tokens: 256, stream: false });

  const input = [{ ...messages[0], metadata: { mood: "good" } }];
  await expect(loadRegistry(file, { provider }).run({}, { input })).rejects.toMatchObject({
    code: "request-unsupported",
  });
  const paths = [];
  await loadRegistry(file, { provider, onUnsupported: ({ path }) => paths.push(path) }).run({}, { input });
  expect(paths.sort()).toEqual(["messages[1]", "parameters.repeat_penalty", "parameters.top_k"]);
});

test("Ollama gets its options, tools, schema and tool history", async () => {
  const { provider, requests } = await setUp("ollama", [whole(WIRES.ollama.whole)]);
  const tool = { name: "find", description: "Finds.", parameters: { type: "object", properties: {} } };
  const messages = [WIRES.openai.whole.choices[0].message, { role: "tool", tool_call_id: "c1", content: "Rain" }];
  const prompt = {
    messages: messages.map((m) => ({ role: "assistant", ...m })),
    tools: [tool],
    outputSchema: { type: "object" },
  };
  const { timing } = await provider.generate({ model: "m", prompt, settings: { max_tokens: 9, repeat_penalty: 1.1 } });
  expect(timing).toEqual({ total_ms: 5, eval_ms: 2 });
  expect(requests[0].body).toMatchObject({
    messages: [WIRES.ollama.whole.message, { role: "tool", content: "Rain", tool_name: "find" }],
    tools: [{ type: "function", function: tool }],
    format: { type: "object" },
    options: { num_predict: 9, repeat_penalty: 1.1 },
  });
});

test("a chat path with /v1/ makes Ollama speak OpenAI's shape", async () => {
  const { engine, requests } = await setUp(
    "ollama",
    [whole(WIRES.openai.whole)],
    {},
    { chatPath: "/v1/chat/completions" },
  );
  expect(await drain(engine.stream())).toMatchObject(ANSWER);
  expect(requests).toMatchObject([{ path: "/v1/chat/completions", body: { stream_options: { include_usage: true } } }]);
});

test("a key comes from the environment, and one that HTTP cannot carry is not repeated", async () => {
  vi.stubEnv("OPENAI_API_KEY", "from-the-environment");
  const { engine, requests } = await setUp("openai", [whole(WIRES.openai.whole)], {}, { apiKey: undefined });
  await engine.run();
  expect(requests[0].headers.authorization).toBe("Bearer from-the-environment");
  const broken = await setUp("openai", [whole({})], {}, { apiKey: "two\nlines" });
  await expect(broken.engine.run()).rejects.toThrow(/^[^\n]*HTTP does not allow\.$/);
});

test("default addresses, and bad ones", () => {
  for (const name of ["OPENAI_BASE_URL", "ANTHROPIC_BASE_URL", "OLLAMA_URL", "OLLAMA_HOST"]) vi.stubEnv(name, "");
  expect(Object.keys(WIRES).map((name) => createProvider(name).baseUrl)).toEqual([
    "https://api.openai.com/v1",
    "https://api.anthropic.com",
    "http://localhost:11434",
  ]);
  vi.stubEnv("OLLAMA_HOST", "127.0.0.1");
  expect(createProvider("ollama").baseUrl).toBe("http://127.0.0.1:11434");
  expect(() => createProvider("ollama", { baseUrl: "localhost:1" })).toThrow(/base URL must be like/);
  expect(() => createProvider("toString")).toThrow(/The choices are.*anthropic/);
});

test.each([
  [{ response: "Hi", done: true, prompt_eval_count: 7 }],
  [{ content: "Hi", stop: true, tokens_evaluated: 7 }],
  [{ choices: [{ text: "Hi" }], timings: { prompt_n: 7 } }],
])("Ollama's provider reads the other local servers' answer %j", async (body) => {
  const { engine } = await setUp("ollama", [whole(body)]);
  expect(await engine.run()).toMatchObject({ text: "Hi", accepted: true, usage: { prompt_tokens: 7 } });
});

test("an answer whose text is in no known field is an error, not an empty answer", async () => {
  const { engine } = await setUp("ollama", [whole({ output: "Hi", done: true })]);
  await expect(engine.run()).rejects.toMatchObject({ code: "provider-failed" });
});

test.each([["http://127.0.0.1:1"], [{ base_url: "http://127.0.0.1:1" }], [{ baseURL: "http://127.0.0.1:1" }]])(
  "an address given as %j is refused, not ignored",
  (options) => expect(() => createProvider("ollama", options)).toThrow("baseUrl"),
);
