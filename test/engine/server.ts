import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { createProvider, Engine } from "../../src/engine/index.js";
import { packOf } from "../support/project.js";

/** A loopback server that gives each request the next reply, and the last one from then on. */
export async function serve(...replies) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const closed = once(response, "close");
    requests.push({ path: request.url, headers: request.headers, body: await json(request), at: Date.now(), closed });
    await replies[Math.min(requests.length, replies.length) - 1](response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { baseUrl: `http://127.0.0.1:${server.address().port}`, requests, close };
}

export const whole =
  (body, status = 200, headers = {}) =>
  (response) =>
    response
      .writeHead(status, { "content-type": typeof body === "string" ? "text/html" : "application/json", ...headers })
      .end(typeof body === "string" ? body : JSON.stringify(body));

/** Sends the text in pieces that end inside each line and inside each character of several bytes. */
export const split =
  (text, finish = (response) => response.end()) =>
  async (response) => {
    response.writeHead(200, { "content-type": text.startsWith("{") ? "application/x-ndjson" : "text/event-stream" });
    const bytes = Buffer.from(text);
    let start = 0;
    for (let end = 1; end <= bytes.length; end++) {
      if (end < bytes.length && bytes[end] >> 6 !== 2 && bytes[end + 3] !== 10) continue;
      response.write(bytes.subarray(start, end));
      start = end;
      await delay(1);
    }
    finish(response);
  };

export const sse = (event) => `${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`;
const line = (event) => `${JSON.stringify(event)}\n`;
export const choice = (delta, finish_reason = null) =>
  sse({ choices: [{ index: 0, delta, finish_reason }], usage: null });
export const block = (index, delta) => sse({ type: "content_block_delta", index, delta });
const said = (message) => ({ message: { role: "assistant", content: "", ...message }, done: false });

export const WORDS = ["Grüß ", "dich 😀"];
const ollamaCalls = [{ id: "c1", function: { name: "find", arguments: { city: "Köln" } } }];
const ollamaEnd = { done: true, prompt_eval_count: 7, eval_count: 3, total_duration: 5e6, eval_duration: 2e6 };

/** Each API's events and whole answer, with the same text, call and usage. */
export const WIRES = {
  openai: {
    path: "/chat/completions",
    text: `: ping\n\n${WORDS.map((content) => choice({ content })).join("")}`,
    call:
      choice({ tool_calls: [{ index: 0, id: "c1", type: "function", function: { name: "find", arguments: "" } }] }) +
      ['{"city":', '"Köln"}']
        .map((text) => choice({ tool_calls: [{ index: 0, function: { arguments: text } }] }))
        .join(""),
    stop: (reason = "stop") =>
      choice({}, reason) + sse({ choices: [], usage: { prompt_tokens: 7, completion_tokens: 3 } }),
    end: () => "data: [DONE]\n\n",
    length: "length",
    error: sse({ error: { message: "Overloaded" } }),
    whole: {
      choices: [
        {
          message: {
            content: WORDS.join(""),
            tool_calls: [{ id: "c1", type: "function", function: { name: "find", arguments: '{"city":"Köln"}' } }],
          },
          finish_reason: "tool_calls",
        },
      ],
      usage: { prompt_tokens: 7, completion_tokens: 3, total_tokens: 10 },
    },
  },
  anthropic: {
    path: "/v1/messages",
    text:
      sse({ type: "message_start", message: { content: [], usage: { input_tokens: 2, cache_read_input_tokens: 5 } } }) +
      block(0, { type: "thinking_delta", thinking: "Hm." }) +
      sse({ type: "content_block_start", index: 1, content_block: { type: "text", text: "" } }) +
      sse({ type: "ping" }) +
      WORDS.map((text) => block(1, { type: "text_delta", text })).join(""),
    call:
      sse({
        type: "content_block_start",
        index: 2,
        content_block: { type: "tool_use", id: "c1", name: "find", input: {} },
      }) + ['{"city":', '"Köln"}'].map((partial_json) => block(2, { type: "input_json_delta", partial_json })).join(""),
    stop: (stop_reason = "end_turn") =>
      sse({ type: "message_delta", delta: { stop_reason }, usage: { output_tokens: 3 } }),
    end: () => sse({ type: "message_stop" }),
    length: "max_tokens",
    error: sse({ type: "error", error: { type: "overloaded_error", message: "Overloaded" } }),
    whole: {
      content: [
        { type: "text", text: WORDS.join("") },
        { type: "tool_use", id: "c1", name: "find", input: { city: "Köln" } },
      ],
      stop_reason: "tool_use",
      usage: { input_tokens: 7, output_tokens: 3 },
    },
  },
  ollama: {
    path: "/api/chat",
    text: WORDS.map((content) => line(said({ content }))).join(""),
    call: line(said({ tool_calls: ollamaCalls })),
    stop: () => "",
    end: (done_reason = "stop") => line({ ...said(), ...ollamaEnd, done_reason }),
    length: "length",
    error: line({ error: "Overloaded" }),
    whole: { ...said({ content: WORDS.join(""), tool_calls: ollamaCalls }), ...ollamaEnd },
  },
};

/** Reads an engine's stream to its end. */
export async function drain(stream) {
  const deltas = [];
  for await (const { delta, result } of stream) {
    if (result) return { deltas, ...result };
    deltas.push(delta);
  }
}

export const API_KEY = "key-for-tests-only";

/** An engine whose provider talks to a server with these replies. */
export async function setUp(name, replies, spec = {}, options = {}) {
  const server = await serve(...replies);
  const provider = createProvider(name, { baseUrl: server.baseUrl, apiKey: API_KEY, retryDelayMs: 1, ...options });
  const fields = { system_template: "Be kind.", ...spec, generation: { model: "m", ...spec.generation } };
  const pack = packOf(fields, { tools: spec.allowed_tools && TOOLS });
  return { ...server, pack, provider, engine: new Engine(pack, { provider }) };
}

export const QUESTION = { role: "user", content: "Weather?" };
const CITY = {
  type: "object",
  properties: { city: { type: "string" } },
  required: ["city"],
  additionalProperties: false,
};

/** A prompt with a tool, an output schema and settings that every provider takes. */
export const FULL_PROMPT = {
  allowed_tools: ["find"],
  output_schema: CITY,
  parameters: { max_tokens: 4000, reasoning: "low" },
};
const TOOLS = { find: { description: "Finds.", input_schema: CITY }, file: { description: "Files." } };

const REASONING = { type: "reasoning", id: "rs_1", summary: [], encrypted_content: "c2VjcmV0" };
const SAID = {
  type: "message",
  id: "msg_1",
  role: "assistant",
  status: "completed",
  content: [{ type: "output_text", text: WORDS.join(""), annotations: [] }],
};
const CALLED = {
  type: "function_call",
  id: "fc_1",
  call_id: "c1",
  name: "find",
  arguments: '{"city":"Köln"}',
  status: "completed",
};

/** A finished answer of the Responses API. */
export const RESPONSE = {
  id: "resp_1",
  object: "response",
  created_at: 1,
  model: "m",
  status: "completed",
  error: null,
  incomplete_details: null,
  output: [REASONING, SAID, CALLED],
  usage: {
    input_tokens: 7,
    output_tokens: 23,
    input_tokens_details: { cached_tokens: 5 },
    output_tokens_details: { reasoning_tokens: 20 },
  },
};

/** The events of a response, without the last. */
export const responseEvents = ({ output, ...response }) =>
  [
    { type: "response.created", response: { ...response, status: "in_progress", output: [] } },
    ...output.flatMap((item, output_index) => [
      { type: "response.output_item.added", output_index, item },
      ...(item === SAID ? WORDS : []).map((delta) => ({ type: "response.output_text.delta", item_id: item.id, delta })),
      { type: "response.output_item.done", output_index, item },
    ]),
  ]
    .map(sse)
    .join("");
export const responseStream = (response) =>
  split(responseEvents(response) + sse({ type: `response.${response.status}`, response }));
