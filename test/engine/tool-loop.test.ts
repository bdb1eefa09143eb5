// The engine and the AI SDK run the same scripts, against a server's answers in OpenAI's shape.
import { createOpenAI } from "@ai-sdk/openai";
import { generateText, streamText } from "ai";
import { describe, expect, test, vi } from "vitest";
import { toAISDK, toAnthropic, toGemini, toOpenAIResponses } from "../../src/adapters/index.js";
import { Engine, OpenAIProvider } from "../../src/engine/index.js";
import { shopAgent } from "../support/shop-agent.js";

const ANSWER = '{"urgent":true}';
const find = (order) => ["find", { order }];

/** Each reply is a text or a list of calls. The last one repeats. */
function scripted(replies) {
  const requests = [];
  const fetch = async (_url, { body }) => {
    const count = requests.push(JSON.parse(body));
    if (count > 20) throw new Error("The loop does not end.");
    const reply = replies[count - 1] ?? replies.at(-1);
    const tool_calls = Array.isArray(reply)
      ? reply.map(([name, input], index) => ({
          index,
          id: `c${count}${index}`,
          type: "function",
          function: { name, arguments: typeof input === "string" ? input : JSON.stringify(input) },
        }))
      : undefined;
    const message = { role: "assistant", content: tool_calls ? null : reply, tool_calls };
    const choice = { index: 0, finish_reason: tool_calls ? "tool_calls" : "stop" };
    const usage = { prompt_tokens: 10, completion_tokens: 1, total_tokens: 11 };
    if (!requests.at(-1).stream) return Response.json({ choices: [{ ...choice, message }], usage });
    const event = JSON.stringify({ choices: [{ ...choice, delta: message }], usage });
    return new Response(`data: ${event}\n\ndata: [DONE]\n\n`, { headers: { "content-type": "text/event-stream" } });
  };
  const results = () => requests.at(-1).messages.flatMap(({ role, content }) => (role === "tool" ? content : []));
  return { fetch, requests, results };
}

const baseUrl = "http://127.0.0.1/v1";
const options = { input: "Hi", model: "m" };
const engineOf = (registry, { fetch }) =>
  new Engine(registry, { prompt: "agent", provider: new OpenAIProvider({ baseUrl, apiKey: "k", fetch }) });
const requestOf = (registry, { fetch }, execute) => {
  const model = createOpenAI({ baseURL: baseUrl, apiKey: "k", fetch }).chat("m");
  return toAISDK(registry.load("agent"), { model, input: "Hi", execute });
};

describe.each(
  Object.entries({
    "engine.run": async (registry, server, execute) =>
      (await engineOf(registry, server).run({}, { ...options, execute })).output,
    async "engine.stream"(registry, server, execute) {
      for await (const { result } of engineOf(registry, server).stream({}, { ...options, execute }))
        if (result) return result.output;
    },
    generateText: async (...given) => (await generateText(requestOf(...given))).output,
    streamText: async (...given) => streamText({ ...requestOf(...given), onError() {} }).output,
  }),
)("%s", (_name, run) => {
  test("runs the tools, and forces a call only in the first round", async () => {
    const server = scripted([[find("A"), find("B")], [["refund", {}]], ANSWER]);
    const execute = { find: async ({ order }) => [{ order }], refund: () => "done" };
    expect(await run(await shopAgent("tool_policy: { tool_choice: required }"), server, execute)).toEqual({
      urgent: true,
    });
    expect(server.results()).toEqual(['[{"order":"A"}]', '[{"order":"B"}]', "done"]);
    expect(server.requests.map(({ tool_choice }) => tool_choice)).toEqual(["required", "auto", "auto"]);
  });

  test("no function gets a bad call, and the model hears why", async () => {
    const server = scripted([[find(42), ["refund", {}], ["find", "{"]], [find("42")], ANSWER]);
    const execute = { find: vi.fn(() => "found"), refund: vi.fn() };
    await run(await shopAgent("tool_policy: { blocklist: [refund] }"), server, execute);
    expect(execute.find.mock.calls.map(([input]) => input)).toEqual([{ order: "42" }]);
    expect(execute.refund).not.toHaveBeenCalled();
    expect(server.results()).toHaveLength(4);
    expect(server.results()).toContainEqual(expect.stringContaining("order must be of type string"));
  });

  test("after max_rounds the model must answer, and nothing more is run", async () => {
    const server = scripted([[find("A")]]);
    const execute = { find: vi.fn(() => "found") };
    // For a model that calls a tool all the same, the engine gives no output and the SDK throws.
    const outcome = await run(await shopAgent("tool_policy: { max_rounds: 2 }"), server, execute).catch(
      ({ name }) => name,
    );
    expect(`${outcome}`).toMatch(/^undefined$|Error$/);
    expect(execute.find).toHaveBeenCalledTimes(2);
    expect(server.requests.map(({ tool_choice }) => tool_choice).slice(1)).toEqual(["auto", "none"]);
  });

  test("max_tool_calls_per_turn counts the calls of all rounds", async () => {
    const server = scripted([[find("A")], [find("B"), find("C"), find("D")], ANSWER]);
    await run(await shopAgent("tool_policy: { max_tool_calls_per_turn: 3 }"), server, { find: ({ order }) => order });
    expect(server.results().toSorted()).toEqual([
      "A",
      "B",
      "C",
      expect.stringContaining("max_tool_calls_per_turn is 3"),
    ]);
    expect(server.requests.at(-1).tool_choice).toBe("none");
  });

  test("a misspelt function is an error", async () => {
    await expect(run(await shopAgent(), scripted([ANSWER]), { fnd: () => 1 })).rejects.toThrow('is called "find"');
  });
});

test("without functions, the AI SDK still checks calls and answers", async () => {
  const registry = await shopAgent();
  const { toolCalls } = await generateText(requestOf(registry, scripted([[find(42)]])));
  expect(toolCalls).toMatchObject([{ invalid: true }]);
  await expect(generateText(requestOf(registry, scripted(['{"urgent":"maybe"}'])))).rejects.toThrow(
    "urgent must be of type boolean",
  );
});

describe("the engine", () => {
  test("rejects a bad call that it would hand over, and asks again", async () => {
    const rejected = await engineOf(await shopAgent(), scripted([[find(42)]])).run({}, options);
    expect(rejected).toMatchObject({
      accepted: false,
      reason: expect.stringContaining("order must be of type string"),
    });
    const engine = engineOf(await shopAgent("generation: { retries: 2 }"), scripted([[find(42)], [find("42")]]));
    expect(await engine.run({}, options)).toMatchObject({
      accepted: true,
      toolCalls: [{ arguments: { order: "42" } }],
    });
  });

  test("retries an answer without running the tools again, and its messages are history", async () => {
    const registry = await shopAgent("generation: { retries: 2 }");
    const execute = { find: vi.fn(() => new Map([["cents", 5n]])) };
    const result = await engineOf(registry, scripted([[find("A"), find(1)], "{}", ANSWER])).run(
      {},
      { ...options, execute },
    );
    expect(execute.find).toHaveBeenCalledTimes(1);
    expect(result).toMatchObject({ accepted: true, attempts: 3, usage: { total_tokens: 33 }, toolCalls: [] });
    const input = [{ role: "user", content: "Hi" }, ...result.messages, { role: "user", content: "Thanks" }];
    const { messages } = toAnthropic(registry.load("agent"), { model: "m", input, maxTokens: 9 });
    expect(messages[2].content).toMatchObject([{ content: '{"cents":5}' }, { is_error: true }]);
    expect(messages).toHaveLength(5);
    for (const adapter of [toGemini, toOpenAIResponses, toAISDK])
      expect(JSON.stringify(adapter(registry.load("agent"), { model: "m", input }))).toContain("order must be of type");
  });

  test("hands over a round that has a call without a function", async () => {
    const execute = { find: vi.fn(() => "found") };
    const server = scripted([[find("A")], [find("B"), ["refund", {}]]]);
    const result = await engineOf(await shopAgent(), server).run({}, { ...options, execute });
    expect(result).toMatchObject({ accepted: true, toolResults: [{ result: "found" }] });
    expect(result.toolCalls.map(({ name }) => name)).toEqual(["find", "refund"]);
    expect(execute.find).toHaveBeenCalledTimes(1);
  });

  test("throws a function's error, and stops when it is cancelled", async () => {
    const server = scripted([[find("A")]]);
    const engine = engineOf(await shopAgent(), server);
    const error = new Error("The database is down.");
    await expect(engine.run({}, { ...options, execute: { find: () => Promise.reject(error) } })).rejects.toBe(error);
    const controller = new AbortController();
    const execute = { find: () => controller.abort(error) };
    await expect(engine.run({}, { ...options, execute, signal: controller.signal })).rejects.toBe(error);
    expect(server.requests).toHaveLength(2);
  });
});
