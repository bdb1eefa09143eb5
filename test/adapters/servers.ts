import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** Answers every request with `answer`, or with `events` if it asks for a stream, and keeps the bodies. */
export async function provider(answer = {}, events = []) {
  const bodies = [];
  const server = createServer(async (request, response) => {
    const body = await json(request);
    bodies.push(body);
    const isStream = body.stream || request.url.includes("alt=sse");
    const lines = events.map(
      (event) => `${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`,
    );
    response
      .writeHead(200, { "content-type": isStream ? "text/event-stream" : "application/json", connection: "close" })
      .end(isStream ? lines.join("") : JSON.stringify(answer));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return { bodies, client: { apiKey: "test", baseURL: `http://127.0.0.1:${server.address().port}` } };
}

const usage = { input_tokens: 1, output_tokens: 1 };

export const CLAUDE_BLOCKS = [
  { type: "thinking", thinking: "Hm.", signature: "sig" },
  { type: "text", text: "Looking." },
  { type: "tool_use", id: "toolu_1", name: "find", input: { id: "A" } },
];

export function claude(content = CLAUDE_BLOCKS) {
  const message = { id: "msg_1", type: "message", role: "assistant", model: "m", stop_sequence: null, usage };
  const start = (index, content_block) => ({ type: "content_block_start", index, content_block });
  const delta = (index, delta) => ({ type: "content_block_delta", index, delta });
  const stop = (index) => ({ type: "content_block_stop", index });
  return provider({ ...message, content, stop_reason: "tool_use", stop_details: null, container: null }, [
    { type: "message_start", message: { ...message, content: [], stop_reason: null } },
    start(0, { type: "thinking", thinking: "", signature: "" }),
    delta(0, { type: "thinking_delta", thinking: "Hm." }),
    delta(0, { type: "signature_delta", signature: "sig" }),
    stop(0),
    start(1, { type: "text", text: "" }),
    delta(1, { type: "text_delta", text: "Looking." }),
    stop(1),
    start(2, { ...CLAUDE_BLOCKS[2], input: {} }),
    delta(2, { type: "input_json_delta", partial_json: '{"id":' }),
    delta(2, { type: "input_json_delta", partial_json: '"A"}' }),
    stop(2),
    { type: "message_delta", delta: { stop_reason: "tool_use", stop_sequence: null }, usage },
    { type: "message_stop" },
  ]);
}

export const CHAT_ANSWER = {
  role: "assistant",
  content: '{"id":"A"}',
  reasoning_content: "Hm.",
  tool_calls: [
    {
      id: "c1",
      type: "function",
      function: { name: "file", arguments: '{"id":"A"}' },
      extra_content: { google: { thought_signature: "sig" } },
    },
  ],
};

export function chat() {
  const head = { id: "chatcmpl-1", created: 1, model: "m" };
  const message = { ...CHAT_ANSWER, refusal: null, annotations: [] };
  const delta = { ...CHAT_ANSWER, tool_calls: [{ index: 0, ...CHAT_ANSWER.tool_calls[0] }] };
  return provider({ ...head, choices: [{ index: 0, message, finish_reason: "tool_calls" }] }, [
    { ...head, choices: [{ index: 0, delta }] },
    { ...head, choices: [{ index: 0, delta: {}, finish_reason: "tool_calls" }] },
  ]);
}

export const RESPONSE_ITEMS = [
  { type: "reasoning", id: "rs_1", summary: [], encrypted_content: "sig" },
  { type: "web_search_call", id: "ws_1", status: "completed", action: { type: "search", query: "A" } },
  {
    type: "message",
    id: "msg_1",
    role: "assistant",
    status: "completed",
    phase: "commentary",
    content: [{ type: "output_text", text: '{"id":"A"}', annotations: [] }],
  },
  { type: "function_call", id: "fc_1", call_id: "c1", name: "file", arguments: '{"id":"A"}', status: "completed" },
];

export function responses() {
  const response = { id: "resp_1", object: "response", status: "completed", output: RESPONSE_ITEMS, usage };
  return provider(response, [
    { type: "response.created", response: { ...response, status: "in_progress", output: [] } },
    { type: "response.completed", response },
  ]);
}

export const GEMINI_PARTS = [
  { text: "Hm.", thought: true },
  { executableCode: { language: "PYTHON", code: "1" } },
  { functionCall: { name: "find", args: { id: "A" } }, thoughtSignature: "sig" },
  { text: "", thoughtSignature: "end" },
];

export function gemini() {
  const answer = (parts) => ({ candidates: [{ content: { role: "model", parts }, finishReason: "STOP" }] });
  return provider(
    answer(GEMINI_PARTS),
    GEMINI_PARTS.map((part) => answer([part])),
  );
}
