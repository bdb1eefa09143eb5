import { spawn } from "node:child_process";
import { once } from "node:events";
import { createAnthropic } from "@ai-sdk/anthropic";
import { createGoogleGenerativeAI } from "@ai-sdk/google";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { GoogleGenAI } from "@google/genai";
import { ChatAnthropic } from "@langchain/anthropic";
import { ChatOpenAI } from "@langchain/openai";
import { generateText, streamText } from "ai";
import OpenAI from "openai";
import { Registry } from "promptpack";
import { toAISDK, toAnthropic, toGemini, toLangChain, toOpenAI, toOpenAIResponses } from "promptpack/adapters";
import { AISDKProvider } from "promptpack/ai-sdk";
import { createProvider, Engine } from "promptpack/engine";
import { BIN } from "../cli/project.js";
import { tempProject } from "../support/project.js";
import { KEY, MODEL, ROOT } from "./server.js";

// A client has `whole(pack, input)` and `stream(pack, input, onText, signal)`. Both give `{ text, finish, tokens }`,
// where `finish` is "stop" or "length". A client that judges the answer adds `accepted`.

const STOP_REASONS = { end_turn: "stop", stop_sequence: "stop", max_tokens: "length" };

const promptOf = (pack) => new Registry(pack).loadWithVars("p", {}, MODEL);
const outcomeOf = (result) => ({ ...result, finish: result.finishReason, tokens: result.usage?.completion_tokens });

const engine = (provider) => ({
  whole: async (pack, input) => outcomeOf(await new Engine(pack, { provider }).run({}, { model: MODEL, input })),
  async stream(pack, input, onText, signal) {
    for await (const { delta, result } of new Engine(pack, { provider }).stream({}, { model: MODEL, input, signal })) {
      if (result) return outcomeOf(result);
      onText(delta);
    }
  },
});

function commandLine({ name, baseUrl }) {
  async function run(pack, flags, onText, signal) {
    const cwd = tempProject({ "p.pack.json": JSON.stringify(pack) });
    const args = ["run", "p", "--pack", "p.pack.json", "--provider", name, "--base-url", baseUrl, "--model", MODEL];
    const keys = ["OPENAI", "ANTHROPIC", "GEMINI", "OLLAMA"].map((vendor) => [`${vendor}_API_KEY`, KEY]);
    const env = { ...process.env, ...Object.fromEntries(keys) };
    const child = spawn(process.execPath, [BIN, ...args, ...flags], { cwd, env });
    signal?.addEventListener("abort", () => child.kill("SIGINT"));
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        printed[name] += text;
      });
    }
    child.stdout.on("data", onText);
    const [status, killedBy] = await once(child, "close");
    if (killedBy) throw new Error(`Aborted by ${killedBy}`);
    if (status !== 0 && !printed.stderr.includes("is rejected")) throw new Error(printed.stderr);
    return { ...printed, accepted: status === 0 };
  }
  return {
    whole: async (pack, input) =>
      outcomeOf(JSON.parse((await run(pack, ["--input", input, "--json"], () => {})).stdout)),
    async stream(pack, input, onText, signal) {
      const { stdout, stderr, accepted } = await run(pack, ["--input", input], onText, signal);
      return { text: stdout, finish: stderr.includes("token limit") ? "length" : "stop", accepted };
    },
  };
}

function chatCompletions({ baseUrl }) {
  const { completions } = new OpenAI({ baseURL: baseUrl, apiKey: KEY }).chat;
  const requestOf = (pack, input) => toOpenAI(promptOf(pack), { model: MODEL, input });
  const read = ({ choices: [{ message, finish_reason }], usage }) => ({
    text: message.content ?? "",
    finish: finish_reason,
    tokens: usage?.completion_tokens,
  });
  return {
    whole: async (pack, input) => read(await completions.create(requestOf(pack, input))),
    stream: async (pack, input, onText, signal) =>
      read(await completions.stream(requestOf(pack, input), { signal }).on("content", onText).finalChatCompletion()),
  };
}

function responses({ baseUrl }) {
  const client = new OpenAI({ baseURL: baseUrl, apiKey: KEY });
  const requestOf = (pack, input) => toOpenAIResponses(promptOf(pack), { model: MODEL, input });
  const read = ({ output, status, usage }) => ({
    text: output.flatMap((item) => (item.type === "message" ? item.content.map(({ text }) => text) : [])).join(""),
    finish: { completed: "stop", incomplete: "length" }[status],
    tokens: usage.output_tokens,
  });
  return {
    whole: async (pack, input) => read(await client.responses.create(requestOf(pack, input))),
    async stream(pack, input, onText, signal) {
      for await (const event of await client.responses.create(
        { ...requestOf(pack, input), stream: true },
        { signal },
      )) {
        signal?.throwIfAborted();
        if (event.type === "response.output_text.delta") onText(event.delta);
        if (/^response\.(completed|incomplete)$/.test(event.type)) return read(event.response);
      }
      signal?.throwIfAborted();
    },
  };
}

function messages({ baseUrl }) {
  const client = new Anthropic({ baseURL: baseUrl, apiKey: KEY });
  const requestOf = (pack, input) => toAnthropic(promptOf(pack), { model: MODEL, input });
  const read = ({ content, stop_reason, usage }) => ({
    text: (content ?? []).map(({ text }) => text).join(""),
    finish: STOP_REASONS[stop_reason],
    tokens: usage.output_tokens,
  });
  return {
    whole: async (pack, input) => read(await client.messages.create(requestOf(pack, input))),
    stream: async (pack, input, onText, signal) =>
      read(await client.messages.stream(requestOf(pack, input), { signal }).on("text", onText).finalMessage()),
  };
}

function genai({ baseUrl }) {
  const { models } = new GoogleGenAI({ apiKey: KEY, httpOptions: { baseUrl } });
  const requestOf = (pack, input) => toGemini(promptOf(pack), { model: MODEL, input });
  const read = ({ text = "", candidates, usageMetadata }) => ({
    text,
    finish: { STOP: "stop", MAX_TOKENS: "length" }[candidates?.[0].finishReason],
    tokens: usageMetadata?.candidatesTokenCount,
  });
  return {
    whole: async (pack, input) => read(await models.generateContent(requestOf(pack, input))),
    async stream(pack, input, onText, abortSignal) {
      const { config, ...request } = requestOf(pack, input);
      let outcome = { text: "" };
      for await (const chunk of await models.generateContentStream({
        ...request,
        config: { ...config, abortSignal },
      })) {
        const { text, finish = outcome.finish, tokens = outcome.tokens } = read(chunk);
        if (text) onText(text);
        outcome = { text: outcome.text + text, finish, tokens };
      }
      return outcome;
    },
  };
}

function aiSDK(model) {
  const requestOf = (pack, input) => toAISDK(promptOf(pack), { model, input });
  const read = ({ text, finishReason, usage }) => ({ text, finish: finishReason, tokens: usage.outputTokens });
  return {
    whole: async (pack, input) => read(await generateText(requestOf(pack, input))),
    async stream(pack, input, onText, abortSignal) {
      const result = streamText({ ...requestOf(pack, input), abortSignal });
      for await (const part of result.fullStream) {
        if (part.type === "error") throw part.error;
        if (part.type === "abort") throw abortSignal.reason;
        if (part.type === "text-delta" && part.text) onText(part.text);
      }
      return read((await result.steps)[0]);
    },
  };
}

function langChain(modelWith) {
  function prepare(pack, input) {
    const messages = toLangChain(promptOf(pack), { model: MODEL, input });
    return { messages, model: modelWith({ ...messages.modelFields, apiKey: KEY }) };
  }
  function read({ text, response_metadata, additional_kwargs, usage_metadata }) {
    const { finish_reason, stop_reason } = { ...additional_kwargs, ...response_metadata };
    return { text, finish: STOP_REASONS[stop_reason] ?? finish_reason, tokens: usage_metadata?.output_tokens };
  }
  /** LangChain gives a structured answer only when it is whole. */
  async function structured({ messages, model }) {
    const parsed = await model.withStructuredOutput(messages.outputSchema, { method: "jsonSchema" }).invoke(messages);
    return { text: JSON.stringify(parsed) };
  }
  return {
    async whole(pack, input) {
      const { messages, model } = prepare(pack, input);
      return messages.outputSchema ? structured({ messages, model }) : read(await model.invoke(messages));
    },
    async stream(pack, input, onText, signal) {
      const { messages, model } = prepare(pack, input);
      if (messages.outputSchema) return structured({ messages, model });
      const chunks = [];
      for await (const chunk of await model.stream(messages, { signal })) {
        if (chunk.text) onText(chunk.text);
        chunks.push(chunk);
      }
      return read(chunks.reduce((sum, chunk) => sum.concat(chunk)));
    },
  };
}

/** The AI SDK checks each event more strictly than some servers write them. No code of ours takes part in this. */
async function suitsAISDK(model) {
  const messages = ["user", "assistant", "user"].map((role) => ({ role, content: "Hello." }));
  const parts = [];
  for await (const { type } of streamText({ model, messages, maxOutputTokens: 16, onError: () => {} }).fullStream)
    parts.push(type);
  return !parts.includes("error");
}

/** Every way to reach one API, by the name that a test gets. A client that cannot work with the server is `false`. */
export async function clientsOf(api) {
  const { name, baseUrl } = api;
  const sdk = { openai: chatCompletions, "openai-responses": responses, anthropic: messages, gemini: genai }[name];
  const settings = { baseURL: `${ROOT}/v1`, apiKey: KEY };
  const model = {
    openai: createOpenAI(settings).chat,
    "openai-responses": createOpenAI(settings).responses,
    anthropic: createAnthropic(settings),
    gemini: createGoogleGenerativeAI({ ...settings, baseURL: `${ROOT}/v1beta` }),
  }[name]?.(MODEL);
  const chatModel = {
    openai: (fields) => new ChatOpenAI({ ...fields, configuration: { baseURL: baseUrl } }),
    anthropic: (fields) => new ChatAnthropic({ ...fields, anthropicApiUrl: baseUrl }),
  }[name];
  const isSuited = model && (await suitsAISDK(model));
  return {
    "the engine": engine(createProvider(name, { baseUrl, apiKey: KEY })),
    "promptpack run": commandLine(api),
    ...(sdk && { "the vendor's SDK": sdk(api) }),
    ...(chatModel && { LangChain: langChain(chatModel) }),
    ...(model && {
      "the AI SDK": isSuited && aiSDK(model),
      "the engine on the AI SDK": isSuited && engine(new AISDKProvider(model)),
    }),
  };
}
