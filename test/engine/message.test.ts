import Anthropic from "@anthropic-ai/sdk";
import { describe, expect, test } from "vitest";
import { Engine, MockProvider } from "../../src/engine/index.js";
import { AnswerCache } from "../../src/evaluate/tests/answer-cache.js";
import { Recordings } from "../../src/evaluate/tests/recordings.js";
import { runTests } from "../../src/evaluate/tests/runner.js";
import { open, packOf } from "../support/project.js";
import { API_KEY, block, choice, drain, QUESTION, setUp, split, sse, WIRES, whole } from "./server.js";

const DONE = WIRES.openai.end();
const RESULT = { role: "tool", tool_call_id: "c1", content: "Rain" };

describe("Anthropic", () => {
  const content = [
    { type: "thinking", thinking: "Let me see.", signature: "c2ln" },
    { type: "redacted_thinking", data: "b3BhcXVl" },
    { type: "text", text: "One moment." },
    { type: "tool_use", id: "c1", name: "find", input: { city: "Köln" } },
  ];
  const counts = { input_tokens: 2, cache_read_input_tokens: 50, cache_creation_input_tokens: 8 };
  const output = { output_tokens: 30, output_tokens_details: { thinking_tokens: 20 } };
  const start = (index, content_block) => sse({ type: "content_block_start", index, content_block });
  const stream = split(
    sse({ type: "message_start", message: { role: "assistant", content: [], usage: counts } }) +
      start(0, { type: "thinking", thinking: "", signature: "" }) +
      ["Let me", " see."].map((thinking) => block(0, { type: "thinking_delta", thinking })).join("") +
      block(0, { type: "signature_delta", signature: "c2ln" }) +
      start(1, content[1]) +
      start(2, { type: "text", text: "" }) +
      block(2, { type: "text_delta", text: "One moment." }) +
      start(3, { ...content[3], input: {} }) +
      ['{"city":', '"Köln"}'].map((partial_json) => block(3, { type: "input_json_delta", partial_json })).join("") +
      sse({ type: "message_delta", delta: { stop_reason: "tool_use" }, usage: output }) +
      sse({ type: "message_stop" }),
  );
  const reply = whole({ content, stop_reason: "tool_use", usage: { ...counts, ...output } });

  test.each([
    ["whole", reply, (engine) => engine.run()],
    ["streamed", stream, (engine) => drain(engine.stream())],
  ])("signed reasoning goes back, %s", async (_, first, ask) => {
    const { engine, requests } = await setUp("anthropic", [first, reply]);
    const { message, usage, text } = await ask(engine);
    expect(text).toBe("One moment.");
    expect(usage).toEqual({
      prompt_tokens: 60,
      completion_tokens: 30,
      total_tokens: 90,
      cached_tokens: 50,
      cache_write_tokens: 8,
      reasoning_tokens: 20,
    });
    await engine.run({}, { input: [QUESTION, message, RESULT] });
    expect(requests[1].body.messages[1]).toEqual({ role: "assistant", content });
  });

  test("a streamed message is the one that the SDK makes of the same events", async () => {
    const { engine, baseUrl } = await setUp("anthropic", [stream]);
    const client = new Anthropic({ baseURL: baseUrl, apiKey: API_KEY });
    const theirs = await client.messages.stream({ model: "m", max_tokens: 9, messages: [QUESTION] }).finalMessage();
    expect((await drain(engine.stream())).message.content).toEqual(theirs.content);
  });

  test("a recording keeps the message and the counts", async () => {
    const { pack, provider } = await setUp("anthropic", [reply]);
    const cases = [{ registry: open(pack), taskType: "p", name: "t", test: { response: { matches: "." } } }];
    const models = [{ provider: "anthropic" }];
    const results = await runTests(cases, { concurrency: 1, models, connect: () => provider });
    const recordings = new Recordings();
    recordings.record({ models, results, isWhole: true });
    const cache = new AnswerCache([new Recordings(JSON.parse(recordings.toText()))]);
    const [replayed] = await runTests(cases, { concurrency: 1, models, cache });
    const { usage } = results[0].exchanges[0].response;
    expect(usage.completion_tokens).toBeGreaterThan(0);
    expect(replayed.exchanges[0].response).toMatchObject({ message: { content }, usage });
  });
});

describe("Chat Completions", () => {
  const extra_content = { google: { thought_signature: "c2ln" } };
  const call = { id: "c1", type: "function", function: { name: "find", arguments: '{ "n": 1 }' }, extra_content };
  const detail = { type: "reasoning.text", index: 0, text: "Let me see.", signature: "c2ln" };
  const turn = {
    role: "assistant",
    content: "Wait.",
    reasoning_content: "Let me see.",
    reasoning: "Let me see.",
    reasoning_details: [detail],
    extra_content,
    tool_calls: [call],
  };
  const thought = (text, signature?) =>
    choice({ reasoning_content: text, reasoning: text, reasoning_details: [{ ...detail, text, signature }] });
  const pieces =
    thought("Let me") +
    thought(" see.", "c2ln") +
    choice({ content: "Wait.", extra_content, tool_calls: [{ index: 0, ...call }] }, "tool_calls");

  test.each([
    ["whole", whole({ choices: [{ message: turn, finish_reason: "tool_calls" }] }), (engine) => engine.run()],
    ["streamed", split(pieces + DONE), (engine) => drain(engine.stream())],
  ])("a compatible server's reasoning and signatures go back, %s", async (_, first, ask) => {
    const { engine, requests } = await setUp("openai", [first, whole(WIRES.openai.whole)]);
    const { message } = await ask(engine);
    await engine.run({}, { input: [QUESTION, message, RESULT] });
    expect(requests[1].body.messages[2]).toEqual(turn);
  });

  const piece = (index, id, name, text) => choice({ tool_calls: [{ index, id, function: { name, arguments: text } }] });

  test.each([
    ["with ids", piece(0, "a", "find", '{"n":1}') + piece(0, "b", "find", '{"n":2}')],
    [
      "in pieces",
      piece(0, "a", "find", '{"n"') +
        piece(0, null, null, ":1}") +
        piece(0, "b", "find", "") +
        piece(0, "", "", '{"n":2}'),
    ],
    [
      "interleaved",
      piece(0, "a", "find", '{"n"') +
        piece(0, "b", "find", '{"n"') +
        piece(0, "a", "find", ":1}") +
        piece(0, "b", "find", ":2}"),
    ],
    ["without ids", piece(0, null, "find", '{"n"') + piece(0, null, "find", ":1}") + piece(0, null, "find", '{"n":2}')],
  ])("two calls at index 0 stay two, %s", async (_, calls) => {
    const { engine } = await setUp("openai", [split(calls + choice({}, "tool_calls") + DONE)]);
    expect((await drain(engine.stream())).toolCalls).toMatchObject([
      { name: "find", arguments: { n: 1 } },
      { name: "find", arguments: { n: 2 } },
    ]);
  });

  test.each([
    [
      {
        completion_tokens: 30,
        total_tokens: 37,
        completion_tokens_details: { reasoning_tokens: 20 },
        prompt_tokens_details: { cached_tokens: 5 },
      },
    ],
    [{ completion_tokens: 10, total_tokens: 37, prompt_cache_hit_tokens: 5 }],
  ])("reasoning is part of the completion, however a server counts: %j", async (counts) => {
    const { engine } = await setUp("openai", [
      whole({ ...WIRES.openai.whole, usage: { prompt_tokens: 7, ...counts } }),
    ]);
    const usage = { prompt_tokens: 7, completion_tokens: 30, total_tokens: 37, cached_tokens: 5, reasoning_tokens: 20 };
    expect((await engine.run()).usage).toEqual(usage);
  });
});

test.each(["openai", "anthropic"])("%s: a stream that closes without a reason is interrupted", async (name) => {
  const { engine } = await setUp(name, [split(WIRES[name].text + WIRES[name].end())]);
  await expect(drain(engine.stream())).rejects.toMatchObject({ code: "provider-interrupted" });
});

test("Ollama's thinking goes back", async () => {
  const { text, call, end } = WIRES.ollama;
  const thought = ["Let me", " see."].map((thinking) => `${JSON.stringify({ message: { thinking } })}\n`).join("");
  const { engine, requests } = await setUp("ollama", [split(thought + text + call + end())]);
  const { message } = await drain(engine.stream());
  await drain(engine.stream({}, { input: [QUESTION, message, RESULT] }));
  expect(requests[1].body.messages[2]).toEqual({ ...WIRES.ollama.whole.message, thinking: "Let me see." });
});

test("a provider that gives no message gets one that any other takes", async () => {
  const toolCalls = [{ id: "c1", name: "find", arguments: { city: "Köln" } }];
  const { engine, pack, requests } = await setUp("anthropic", [whole(WIRES.anthropic.whole)]);
  const { message } = await new Engine(pack, { provider: new MockProvider(() => ({ text: "", toolCalls })) }).run();
  await engine.run({}, { input: [QUESTION, message, RESULT] });
  expect(requests[0].body.messages[1].content).toEqual([WIRES.anthropic.whole.content[1]]);
});

test.each([
  ["counted", "Yes.", { completion_tokens: 514, reasoning_tokens: 512 }, {}, true],
  ["hidden and not counted", "Yes.", { completion_tokens: 514 }, {}, true],
  ["shown and not counted", "Yes. ".repeat(20), { completion_tokens: 90 }, { reasoning_content: "Hm." }, true],
  ["counted, beside a long text", "Yes. ".repeat(20), { completion_tokens: 572, reasoning_tokens: 512 }, {}, false],
])("max_length leaves out reasoning that is %s", async (_, text, counts, fields, accepted) => {
  const pack = packOf({ system_template: "Hi", validators: [{ type: "max_length", params: { max_tokens: 50 } }] });
  const usage = { prompt_tokens: 0, total_tokens: counts.completion_tokens, ...counts };
  const provider = new MockProvider(() => ({ text, usage, message: { role: "assistant", content: text, ...fields } }));
  expect(await new Engine(pack, { provider }).run()).toMatchObject({ accepted });
});
