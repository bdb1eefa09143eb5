import { createAnthropic } from "@ai-sdk/anthropic";
import { createGoogleGenerativeAI } from "@ai-sdk/google";
import { createOpenAI } from "@ai-sdk/openai";
import { GoogleGenAI } from "@google/genai";
import { ChatAnthropic } from "@langchain/anthropic";
import { ChatOpenAI } from "@langchain/openai";
import { generateText } from "ai";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { toAISDK, toAnthropic, toGemini, toLangChain, toOpenAI, toOpenAIResponses } from "../../src/adapters/index.js";
import { createProvider, Engine } from "../../src/engine/index.js";
import { open, packOf } from "../support/project.js";
import { runs } from "../support/properties.js";
import { ADAPTERS, promptOf, registryOf } from "./prompts.js";
import { chat, claude, gemini, provider } from "./servers.js";

const promptWith = (spec) => promptOf({ system_template: "Be brief.", ...spec });
const input = "Where?";

const viaAISDK = (prompt, model) => generateText(toAISDK(prompt, { model, input }));
function viaLangChain(prompt, model, create) {
  const messages = toLangChain(prompt, { model, input });
  return create(messages.modelFields).bindTools(messages.tools, messages.toolOptions).invoke(messages);
}

describe("an adapter, the AI SDK and LangChain put the same settings on the wire", () => {
  const named = { allowed_tools: ["file"], tool_policy: { tool_choice: "file" } };
  const provider_options = {
    openai: { service_tier: "auto" },
    anthropic: { metadata: { user_id: "u" } },
    gemini: { responseModalities: ["TEXT"] },
  };

  test.each([
    ["gpt-4o", { stop: "END", seed: 7 }, { stop: ["END"], seed: 7 }],
    ["gpt-5", { reasoning: "low" }, { reasoning_effort: "low" }],
  ])("%s", async (model, parameters, sent) => {
    const { client, bodies } = await chat();
    const prompt = promptWith({ ...named, parameters: { ...parameters, provider_options } });
    await viaAISDK(prompt, createOpenAI(client).chat(model));
    await viaLangChain(prompt, model, (fields) => new ChatOpenAI({ ...fields, apiKey: "test", configuration: client }));
    const tool_choice = { type: "function", function: { name: "file" } };
    const expected = { ...sent, tool_choice, service_tier: "auto" };
    expect([toOpenAI(prompt, { model }), ...bodies]).toMatchObject([expected, expected, expected]);
  });

  test.each([
    ["claude-sonnet-4-5", 2000, { max_tokens: 3000, thinking: { type: "enabled", budget_tokens: 2000 } }],
    ["claude-sonnet-4-5", "medium", { max_tokens: 11_192, thinking: { type: "enabled", budget_tokens: 8192 } }],
    ["claude-opus-4-7", "low", { thinking: { type: "adaptive" }, output_config: { effort: "low" } }],
    ["claude-opus-4-6", "none", { thinking: { type: "disabled" }, tool_choice: { type: "tool", name: "file" } }],
  ])("%s with the reasoning %s", async (model, reasoning, sent) => {
    const { client, bodies } = await claude();
    const prompt = promptWith({
      ...(sent.tool_choice && named),
      system_template: 'Rules.\n{{cache "above"}}\nToday.',
      parameters: { max_tokens: 3000, stop: "END", reasoning, provider_options },
    });
    await viaAISDK(prompt, createAnthropic(client)(model)).catch((error) => expect(error.name).toMatch("ToolChoice"));
    const address = { apiKey: "test", anthropicApiUrl: client.baseURL };
    await viaLangChain(prompt, model, (fields) => new ChatAnthropic({ ...fields, ...address }));
    const system = [{ text: "Rules.\n", cache_control: { type: "ephemeral" } }, { text: "Today." }];
    const expected = { ...sent, system, stop_sequences: ["END"], metadata: { user_id: "u" } };
    expect([toAnthropic(prompt, { model, input }), ...bodies]).toMatchObject([expected, expected, expected]);
  });

  test.each([
    ["gemini-2.5-flash", "low", { thinkingBudget: 1024 }],
    ["gemini-2.5-flash", "none", { thinkingBudget: 0 }],
    ["gemini-3-flash", "high", { thinkingLevel: expect.stringMatching(/^high$/i) }],
  ])("%s with the reasoning %s", async (model, reasoning, thinkingConfig) => {
    const { client, bodies } = await gemini();
    const prompt = promptWith({
      allowed_tools: ["find"],
      tool_policy: { tool_choice: "find" },
      parameters: { stop: "END", seed: 7, reasoning, provider_options },
    });
    const google = new GoogleGenAI({ apiKey: "test", vertexai: false, httpOptions: { baseUrl: client.baseURL } });
    await google.models.generateContent(toGemini(prompt, { model, input }));
    await viaAISDK(prompt, createGoogleGenerativeAI(client)(model));
    const expected = {
      generationConfig: { stopSequences: ["END"], seed: 7, thinkingConfig, responseModalities: ["TEXT"] },
      toolConfig: { functionCallingConfig: { mode: "ANY", allowedFunctionNames: ["find"] } },
    };
    expect(bodies).toMatchObject([expected, expected]);
  });

  test("metadata.cache_control, which is harmless elsewhere", async () => {
    const { client, bodies } = await claude();
    const cache_control = { type: "ephemeral", ttl: "1h" };
    const prompt = promptOf({ messages: [{ role: "system", content: "Rules.", metadata: { cache_control } }] });
    const model = "claude-sonnet-4-5";
    await viaAISDK(prompt, createAnthropic(client)(model));
    await new ChatAnthropic({ model, apiKey: "test", anthropicApiUrl: client.baseURL }).invoke(
      toLangChain(prompt, { input }),
    );
    for (const { system } of bodies) expect(system).toEqual([{ type: "text", text: "Rules.", cache_control }]);
    expect(toOpenAI(prompt, { model: "gpt-4o" }).messages).toEqual([{ role: "system", content: "Rules." }]);
  });

  test("the cache mark of the GPTs that have one", async () => {
    const { client, bodies } = await chat();
    const prompt = promptWith({ system_template: 'Rules.{{cache "above"}}' });
    await viaAISDK(prompt, createOpenAI(client).chat("gpt-5.6-sol"));
    const marked = { content: [{ text: "Rules.", prompt_cache_breakpoint: { mode: "explicit" } }] };
    expect(bodies[0].messages[0]).toMatchObject(marked);
    expect(toOpenAI(prompt, { model: "gpt-5.6-sol" }).messages[0]).toMatchObject(marked);
    expect(toOpenAIResponses(prompt, { model: "gpt-5.6-sol" }).input[0]).toMatchObject(marked);
  });
});

test("provider options are merged into the Responses API's nested fields", () => {
  const provider_options = { openai: { n: 2 }, "openai-responses": { reasoning: { summary: "auto" } } };
  const prompt = promptWith({ parameters: { reasoning: "high", provider_options } });
  const { input: _, ...settings } = toOpenAIResponses(prompt, { model: "gpt-5" });
  expect(settings).toEqual({ model: "gpt-5", reasoning: { effort: "high", summary: "auto" } });
});

test("the engine sends what an adapter gives, whatever the layers of settings", async () => {
  const sampling = {
    temperature: fc.constantFrom(0, 0.3, 1.5),
    top_p: fc.constantFrom(0.5, 1),
    top_k: fc.constantFrom(5, 40),
    max_tokens: fc.constantFrom(77, 5000),
  };
  const all = {
    ...sampling,
    stop: fc.constantFrom("END", ["\n", "a"]),
    seed: fc.nat(9),
    reasoning: fc.constantFrom("none", "low", 2048),
    provider_options: fc.constantFrom({ openai: { user: "a" } }, { anthropic: { speed: "fast" } }),
  };
  const some = (fields) => fc.record(fields, { requiredKeys: [] }).map((picked) => ({ ...picked }));
  const orNull = Object.fromEntries(Object.entries(all).map(([name, value]) => [name, fc.option(value, { freq: 2 })]));
  const answer = { choices: [{ message: { content: "Hi" }, finish_reason: "stop" }], content: [] };
  const { client, bodies } = await provider(answer);
  const address = { apiKey: "test", baseUrl: client.baseURL };
  const openai = createProvider("openai", { ...address, maxTokensField: "max_completion_tokens" });
  const anthropic = createProvider("anthropic", address);
  const targets = fc.constantFrom(
    ...["gpt-4o", "gpt-5.1", "o3"].map((model) => ({ model, provider: openai, adapter: toOpenAI })),
    ...["claude-sonnet-4-5", "claude-opus-5"].map((model) => ({ model, provider: anthropic, adapter: toAnthropic })),
  );
  const layers = [some(all), some({ ...sampling, repeat_penalty: fc.constant(1.1) }), some(orNull)];
  const property = fc.asyncProperty(targets, ...layers, async (target, parameters, generation, changes) => {
    const { model, provider, adapter } = target;
    const registry = registryOf({
      system_template: "Be brief.",
      parameters: { max_tokens: 300, ...parameters },
      generation: { ...generation, timeout_ms: 9000 },
      model_overrides: { "*o*": { parameters: { ...changes, max_tokens: changes.max_tokens ?? undefined } } },
    });
    const onUnsupported = () => {};
    await new Engine(registry, { provider, onUnsupported }).run({}, { model, input });
    const { stream, ...sent } = bodies.at(-1);
    expect(sent).toEqual(adapter(registry.loadWithVars("p", {}, model), { model, input, onUnsupported }));
  });
  await fc.assert(property, runs(100));
});

test("generation wins over parameters, and what it alone sets never throws", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const generation = { temperature: 0.1, max_tokens: 77, top_k: 40, repeat_penalty: 1.1, retries: 2 };
  const prompt = promptWith({ parameters: { temperature: 0.9 }, generation });
  const { messages, ...sent } = toOpenAI(prompt, { model: "gpt-4o" });
  expect(sent).toEqual({ model: "gpt-4o", temperature: 0.1, max_completion_tokens: 77 });
  toOpenAI(prompt, { model: "gpt-4o" });
  expect(warn.mock.calls.map(([text]) => /\((\S+)/.exec(text)[1])).toEqual([
    "generation.top_k",
    "generation.repeat_penalty",
  ]);
  for (const [, to] of ADAPTERS) expect(() => to(prompt, { model: "gpt-5" })).not.toThrow();
});

describe("under strict, a prompt goes only to the model that it was assembled for", () => {
  const pack = packOf({ system_template: "Hi.", model_overrides: { "claude-*": { system_template_suffix: " XML." } } });
  const send = (to, loadedFor, model, strict = true) =>
    to(open(pack, { strict }).loadWithVars("p", {}, loadedFor), { model, maxTokens: 9 });

  test.each(ADAPTERS)("%s", (_, to) => {
    expect(() => send(to, undefined, "claude-opus-5")).toThrow('picks the override "claude-*"');
    expect(() => send(to, "claude-opus-5", "gpt-4o")).toThrow("picks no override");
    expect(() => send(to, undefined, "claude-opus-5", false)).not.toThrow();
    for (const model of ["claude-haiku-4-5", "us.anthropic.claude-opus-5-v1", "my-deployment"]) {
      expect(() => send(to, "claude-opus-5", model)).not.toThrow();
    }
  });

  test("the AI SDK's model counts by its id", () => {
    expect(() => send(toAISDK, undefined, createAnthropic({ apiKey: "test" })("claude-opus-5"))).toThrow("picks the");
  });
});
