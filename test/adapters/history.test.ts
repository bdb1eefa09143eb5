import { createAnthropic } from "@ai-sdk/anthropic";
import Anthropic from "@anthropic-ai/sdk";
import { GoogleGenAI } from "@google/genai";
import { ChatAnthropic } from "@langchain/anthropic";
import { mapChatMessagesToStoredMessages, ToolMessage } from "@langchain/core/messages";
import { ChatOpenAI } from "@langchain/openai";
import { generateText, streamText } from "ai";
import OpenAI from "openai";
import { describe, expect, test } from "vitest";
import { toAISDK, toAnthropic, toGemini, toLangChain, toOpenAI, toOpenAIResponses } from "../../src/adapters/index.js";
import { ADAPTERS, CHAT, chatWith, HISTORY, PNG, promptOf, STRICT } from "./prompts.js";
import {
  CHAT_ANSWER,
  CLAUDE_BLOCKS,
  chat,
  claude,
  GEMINI_PARTS,
  gemini,
  RESPONSE_ITEMS,
  responses,
} from "./servers.js";

const QUESTION = { role: "user", content: "Where?" };
const options = { model: "m", maxTokens: 50 };
const after = (history, spec) => promptOf({ ...CHAT, ...spec }, { history: [QUESTION, ...history] });
const TYPED = { allowed_tools: ["file"], output_schema: STRICT };

describe.each(["whole", "streamed"])("an SDK's %s answer goes back as it came", (mode) => {
  const isStreamed = mode === "streamed";

  test("openai, chat", async () => {
    const { completions } = new OpenAI((await chat()).client).chat;
    const request = toOpenAI(after([], TYPED), options);
    const answer = await (isStreamed ? completions.stream(request).finalChatCompletion() : completions.parse(request));
    expect(toOpenAI(after([answer.choices[0].message]), options).messages[2]).toEqual(CHAT_ANSWER);
  });

  test("openai, responses", async () => {
    const api = new OpenAI((await responses()).client).responses;
    const request = toOpenAIResponses(after([], TYPED), { model: "gpt-5" });
    const { output } = await (isStreamed ? api.stream(request).finalResponse() : api.parse(request));
    expect(toOpenAIResponses(after(output), { model: "gpt-5" }).input.slice(2)).toEqual(RESPONSE_ITEMS);
  });

  test("@anthropic-ai/sdk", async () => {
    const { messages } = new Anthropic((await claude()).client);
    const request = toAnthropic(after([]), options);
    const answer = await (isStreamed ? messages.stream(request).finalMessage() : messages.parse(request));
    expect(toAnthropic(after([answer]), options).messages[1]).toEqual({ role: "assistant", content: CLAUDE_BLOCKS });
  });

  test("@google/genai", async () => {
    const baseUrl = (await gemini()).client.baseURL;
    const { models } = new GoogleGenAI({ apiKey: "test", vertexai: false, httpOptions: { baseUrl } });
    const request = toGemini(after([]), { model: "gemini-3-flash" });
    const history = [];
    const chunks = isStreamed ? await models.generateContentStream(request) : [await models.generateContent(request)];
    for await (const { candidates } of chunks) history.push(candidates[0].content);
    const { contents } = toGemini(after(history), { model: "gemini-3-flash" });
    expect(contents.slice(1)).toEqual([{ role: "model", parts: GEMINI_PARTS }]);
  });

  test("ai, with a tool that waits for approval", async () => {
    const { client, bodies } = await claude();
    const model = createAnthropic(client)("claude-sonnet-4-5");
    const ask = async (history) => {
      const request = toAISDK(after(history, { allowed_tools: ["find"] }), { model });
      Object.assign(request.tools.find, { needsApproval: true, execute: () => [{ id: 1, text: "Leeds" }] });
      return (await (isStreamed ? streamText(request) : await generateText(request)).response).messages;
    };
    const asked = await ask([]);
    const { approvalId } = asked[0].content.at(-1);
    const approval = { role: "tool", content: [{ type: "tool-approval-response", approvalId, approved: true }] };
    const [result] = await ask([...asked, approval]);
    expect(bodies[1].messages.slice(1)).toMatchObject([
      { role: "assistant", content: CLAUDE_BLOCKS },
      { role: "user", content: [{ type: "tool_result", content: '[{"id":1,"text":"Leeds"}]' }] },
    ]);
    const history = [...asked, approval, result];
    expect(toAISDK(after(history), { model }).messages.slice(1)).toEqual(history);
  });

  async function askLangChain(model, history) {
    const messages = toLangChain(after(history));
    if (!isStreamed) return model.invoke(messages);
    let whole = null;
    for await (const chunk of await model.stream(messages)) whole = whole?.concat(chunk) ?? chunk;
    return whole;
  }

  test("LangChain's ChatAnthropic, as an instance and stored", async () => {
    const { client, bodies } = await claude();
    const model = new ChatAnthropic({ model: "claude-sonnet-4-5", apiKey: "test", anthropicApiUrl: client.baseURL });
    const history = [await askLangChain(model, []), new ToolMessage("Leeds", "toolu_1")];
    for (const form of [history, JSON.parse(JSON.stringify(history)), mapChatMessagesToStoredMessages(history)]) {
      await askLangChain(model, form);
      expect(bodies.at(-1).messages[1].content).toEqual(CLAUDE_BLOCKS);
      expect(toAnthropic(after(form), options).messages[1].content).toEqual(CLAUDE_BLOCKS);
    }
  });

  test("LangChain's ChatOpenAI", async () => {
    const model = new ChatOpenAI({ model: "m", apiKey: "test", configuration: (await chat()).client });
    expect(toOpenAI(after([await askLangChain(model, [])]), options).messages[2]).toEqual(CHAT_ANSWER);
  });
});

test.each([
  [[{ id: 1, text: "Buy milk", status: "done" }]],
  [[{ id: 1, sku: "A" }]],
  [[{ type: "text", text: "Hi", author: "Ada" }]],
  [[{ type: "file", name: "a.txt", size: 3 }]],
  [[{ type: "image", url: "a.png" }]],
  [[1, null, [2]]],
  [["a", "b"]],
  [{ type: "order", value: 3 }],
])("the tool result %j is sent as JSON", (rows) => {
  const results = [
    { role: "tool", tool_call_id: "c1", content: rows },
    { role: "user", content: [{ type: "tool_result", tool_use_id: "c1", content: rows }] },
    { type: "function_call_output", call_id: "c1", output: rows },
  ];
  for (const result of results) {
    expect(toOpenAI(after([HISTORY[1], result]), options).messages.at(-1).content).toBe(JSON.stringify(rows));
  }
});

test("a tool's own content parts stay parts, and their cache mark moves to the result", () => {
  const cache_control = { type: "ephemeral" };
  const image = { type: "image", source: { type: "base64", media_type: "image/png", data: PNG } };
  const content = [{ type: "text", text: "Here", cache_control }, image];
  const { messages } = toAnthropic(after([HISTORY[1], { role: "tool", tool_call_id: "c1", content }]), options);
  expect(messages[2].content).toEqual([
    { type: "tool_result", tool_use_id: "c1", content: [{ type: "text", text: "Here" }, image], cache_control },
  ]);
});

test("citations and a document's title go back to Anthropic, and trouble no other provider", () => {
  const source = { type: "base64", media_type: "application/pdf", data: PNG };
  const history = [
    { role: "user", content: [{ type: "document", source, title: "Terms", citations: { enabled: true } }] },
    { role: "assistant", content: [{ type: "text", text: "No.", citations: [{ type: "page_location" }] }] },
  ];
  expect(toAnthropic(chatWith(history), options).messages).toEqual(history);
  for (const [, to] of ADAPTERS) expect(() => to(chatWith(history), options)).not.toThrow();
});

test("a server-side tool's blocks go back to their own provider, and are reported to another", () => {
  const content = [
    { type: "server_tool_use", id: "srvtoolu_1", name: "web_search", input: { query: "A" } },
    { type: "web_search_tool_result", tool_use_id: "srvtoolu_1", content: [] },
  ];
  const prompt = after([{ role: "assistant", content }]);
  expect(toAnthropic(prompt, options).messages[1].content).toEqual(content);
  expect(() => toOpenAI(prompt, options)).toThrow("only another SDK knows");
});

test("a reasoning model gets no item's id without the reasoning before it", () => {
  const { input } = toOpenAIResponses(after(RESPONSE_ITEMS.slice(2)), { model: "gpt-5" });
  expect(input.map(({ id }) => id)).toEqual([undefined, undefined, undefined, undefined]);
});

test("the first of a turn's unsigned calls gets Gemini 3's stand-in signature", () => {
  const signatures = (model) => toGemini(chatWith(HISTORY), { model }).contents[1].parts.map((p) => p.thoughtSignature);
  expect(signatures("gemini-3-flash")).toEqual(["skip_thought_signature_validator", undefined]);
  expect(signatures("gemini-2.5-flash")).toEqual([undefined, undefined]);
  expect(toOpenAI(chatWith(HISTORY), { model: "gemini-3-flash" }).messages[2].tool_calls[0].extra_content).toEqual({
    google: { thought_signature: "skip_thought_signature_validator" },
  });
  expect(toGemini(after([{ ...CHAT_ANSWER, reasoning_content: null }]), options).contents[1].parts[1]).toMatchObject({
    thoughtSignature: "sig",
  });
});

test("Gemini is told the type of an image by its address", () => {
  const sent = (url) =>
    toGemini(chatWith([{ role: "user", content: [{ type: "image_url", image_url: { url } }] }]), options);
  expect(sent("https://example.com/a.PNG?v=1").contents[0].parts[0].fileData.mimeType).toBe("image/png");
  expect(() => sent("https://example.com/photos/7")).toThrow("shows no type");
});

test("an id that is too long for OpenAI is shortened in the call and in its result", () => {
  const history = JSON.parse(JSON.stringify(HISTORY).replace(/"c(\d)"/g, `"${"x".repeat(50)}$1"`));
  const [, , { tool_calls }, ...results] = toOpenAI(chatWith(history), { model: "gpt-4o" }).messages;
  const ids = tool_calls.map(({ id }) => id);
  expect(ids.map(({ length }) => length)).toEqual([40, 40]);
  expect(ids[0]).not.toBe(ids[1]);
  expect(results.map(({ tool_call_id }) => tool_call_id)).toEqual(ids);
});
