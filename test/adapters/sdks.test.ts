import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { GoogleGenAI } from "@google/genai";
import { generateText, Output } from "ai";
import OpenAI from "openai";
import { expect, test } from "vitest";
import { toAISDK, toAnthropic, toGemini, toOpenAI, toOpenAIResponses } from "../../src/adapters/index.js";
import { fullPrompt, HISTORY, LOOSE, PNG, promptOf, STRICT } from "./prompts.js";
import { provider } from "./servers.js";

const DATA_URL = `data:image/png;base64,${PNG}`;
const FIND = { name: "find", description: "Runs find." };
const FILE = { name: "file", description: "Runs file." };
const CALLS = [
  ["c1", "A", "Leeds"],
  ["c2", "B", "York"],
];
const CHAT_MESSAGES = [
  { role: "system", content: "Be brief." },
  HISTORY[0],
  { role: "assistant", content: null, tool_calls: HISTORY[1].tool_calls },
  ...HISTORY.slice(2),
  {
    role: "user",
    content: [
      { type: "text", text: "The box" },
      { type: "image_url", image_url: { url: DATA_URL } },
    ],
  },
];

test("openai sends a chat completion", async () => {
  const { bodies, client } = await provider();
  await new OpenAI(client).chat.completions.create(toOpenAI(fullPrompt(), { model: "m" }));
  expect(bodies[0]).toEqual({
    model: "m",
    messages: CHAT_MESSAGES,
    tools: [
      { type: "function", function: { ...FIND, parameters: LOOSE } },
      { type: "function", function: { ...FILE, parameters: STRICT, strict: true } },
    ],
    tool_choice: "required",
    response_format: { type: "json_schema", json_schema: { name: "p", schema: LOOSE, strict: false } },
    temperature: 0,
    max_completion_tokens: 200,
  });
});

test("openai sends a response request", async () => {
  const { bodies, client } = await provider();
  await new OpenAI(client).responses.create(toOpenAIResponses(fullPrompt(), { model: "m" }));
  expect(bodies[0]).toEqual({
    model: "m",
    input: [
      ...CHAT_MESSAGES.slice(0, 2),
      ...CALLS.map(([call_id, id]) => ({ type: "function_call", call_id, name: "find", arguments: `{"id":"${id}"}` })),
      ...CALLS.map(([call_id, , output]) => ({ type: "function_call_output", call_id, output })),
      {
        role: "user",
        content: [
          { type: "input_text", text: "The box" },
          { type: "input_image", image_url: DATA_URL, detail: "auto" },
        ],
      },
    ],
    tools: [
      { type: "function", ...FIND, parameters: LOOSE, strict: false },
      { type: "function", ...FILE, parameters: STRICT, strict: true },
    ],
    tool_choice: "required",
    text: { format: { type: "json_schema", name: "p", schema: LOOSE, strict: false } },
    temperature: 0,
    max_output_tokens: 200,
  });
});

test("@anthropic-ai/sdk sends a message", async () => {
  const { bodies, client } = await provider();
  await new Anthropic(client).messages.create(toAnthropic(fullPrompt(), { model: "m" }));
  expect(bodies[0]).toEqual({
    model: "m",
    max_tokens: 200,
    temperature: 0,
    system: "Be brief.",
    messages: [
      HISTORY[0],
      {
        role: "assistant",
        content: CALLS.map(([id, order]) => ({ type: "tool_use", id, name: "find", input: { id: order } })),
      },
      {
        role: "user",
        content: [
          ...CALLS.map(([tool_use_id, , content]) => ({ type: "tool_result", tool_use_id, content })),
          { type: "text", text: "The box" },
          { type: "image", source: { type: "base64", media_type: "image/png", data: PNG } },
        ],
      },
    ],
    tools: [
      { ...FIND, input_schema: LOOSE },
      { ...FILE, input_schema: STRICT },
    ],
    tool_choice: { type: "any" },
    output_config: { format: { type: "json_schema", schema: LOOSE } },
  });
});

test("@google/genai sends a request for content", async () => {
  const { bodies, client } = await provider();
  const google = new GoogleGenAI({ apiKey: "test", vertexai: false, httpOptions: { baseUrl: client.baseURL } });
  await google.models.generateContent(toGemini(fullPrompt(), { model: "m" }));
  const name = "find";
  expect(bodies[0]).toEqual({
    systemInstruction: { role: "user", parts: [{ text: "Be brief." }] },
    contents: [
      { role: "user", parts: [{ text: "Where?" }] },
      { role: "model", parts: CALLS.map(([id, order]) => ({ functionCall: { id, name, args: { id: order } } })) },
      {
        role: "user",
        parts: CALLS.map(([id, , output]) => ({ functionResponse: { id, name, response: { output } } })),
      },
      { role: "user", parts: [{ text: "The box" }, { inlineData: { mimeType: "image/png", data: PNG } }] },
    ],
    tools: [
      {
        functionDeclarations: [
          { ...FIND, parametersJsonSchema: LOOSE },
          { ...FILE, parametersJsonSchema: STRICT },
        ],
      },
    ],
    toolConfig: { functionCallingConfig: { mode: "ANY" } },
    generationConfig: {
      temperature: 0,
      maxOutputTokens: 200,
      responseMimeType: "application/json",
      responseJsonSchema: LOOSE,
    },
  });
});

const completion = (message, finish_reason) => ({
  choices: [{ index: 0, message: { role: "assistant", ...message }, finish_reason }],
});

test("ai sends a request, and reads the model's tool calls", async () => {
  const { bodies, client } = await provider(completion(HISTORY[1], "tool_calls"));
  const { toolCalls } = await generateText(toAISDK(fullPrompt(), { model: createOpenAI(client).chat("gpt-4o") }));
  expect(toolCalls.map(({ input }) => input)).toEqual([{ id: "A" }, { id: "B" }]);
  expect(bodies[0]).toMatchObject({
    messages: CHAT_MESSAGES.with(2, { role: "assistant", tool_calls: HISTORY[1].tool_calls }),
    tools: [{ function: { ...FIND, parameters: LOOSE, strict: false } }, { function: { ...FILE, parameters: STRICT } }],
    tool_choice: "required",
    response_format: { json_schema: { schema: LOOSE, strict: false } },
    temperature: 0,
    max_tokens: 200,
  });
});

test("ai sends an open schema unchanged, and parses the answer", async () => {
  const { bodies, client } = await provider(completion({ content: '{"id":"A"}' }, "stop"));
  const schema = { ...LOOSE, additionalProperties: true };
  const prompt = promptOf({ system_template: "Hi", output_schema: schema });
  const request = toAISDK(prompt, { model: createOpenAI(client).chat("gpt-4o") });
  for (const output of [request.output, Output.object({ schema: request.output.schema })]) {
    expect((await generateText({ ...request, output })).output).toEqual({ id: "A" });
    expect(bodies.at(-1).response_format.json_schema.schema).toEqual(schema);
  }
});
