import { expect, test } from "vitest";
import { Engine } from "../../src/engine/index.js";
import { RESPONSE, setUp, WIRES, whole } from "./server.js";

const ANSWERS = {
  ...Object.fromEntries(Object.entries(WIRES).map(([name, wire]) => [name, wire.whole])),
  "openai-responses": RESPONSE,
  gemini: { candidates: [{ finishReason: "STOP" }] },
};

/** The body that a provider sends, and the paths of what it goes without. */
async function sent(name, spec, options = {}) {
  const { pack, provider, requests } = await setUp(name, [whole(ANSWERS[name])], spec, options);
  const left = [];
  await new Engine(pack, { provider, onUnsupported: ({ path }) => left.push(path) }).run();
  return { body: requests[0].body, left };
}

const SPEC = {
  allowed_tools: ["find", "file"],
  tool_policy: { tool_choice: { name: "file" } },
  parameters: {
    stop: ["END"],
    seed: 7,
    reasoning: "low",
    provider_options: {
      openai: { user: "me" },
      anthropic: { metadata: { user_id: "me" } },
      gemini: { cachedContent: "c", thinkingConfig: { includeThoughts: true } },
      ollama: { keep_alive: "1m", options: { num_ctx: 8192 } },
    },
  },
};

test.each([
  [
    "openai",
    [],
    { stop: ["END"], seed: 7, reasoning_effort: "low", user: "me", tool_choice: { function: { name: "file" } } },
  ],
  [
    "openai-responses",
    ["parameters.seed", "parameters.stop"],
    { reasoning: { effort: "low" }, user: "me", tool_choice: { name: "file" } },
  ],
  [
    "anthropic",
    ["parameters.seed"],
    {
      stop_sequences: ["END"],
      output_config: { effort: "low" },
      metadata: { user_id: "me" },
      tool_choice: { name: "file" },
    },
  ],
  [
    "gemini",
    [],
    {
      generationConfig: {
        stopSequences: ["END"],
        seed: 7,
        thinkingConfig: { thinkingLevel: "LOW", includeThoughts: true },
      },
      cachedContent: "cachedContents/c",
      toolConfig: { functionCallingConfig: { allowedFunctionNames: ["file"] } },
    },
  ],
  [
    "ollama",
    ["toolPolicy.tool_choice"],
    {
      options: { stop: ["END"], seed: 7, num_ctx: 8192 },
      think: "low",
      keep_alive: "1m",
      tools: [{ function: { name: "file" } }],
    },
  ],
])("%s gets the settings in its own spelling", async (name, lacking, fields) => {
  const { body, left } = await sent(name, SPEC);
  expect(body).toMatchObject(fields);
  expect(left.sort()).toEqual(lacking);
});

test.each([
  ["none", false, []],
  [2000, true, ["parameters.reasoning"]],
])("Ollama's think for reasoning: %s", async (reasoning, think, left) => {
  expect(await sent("ollama", { parameters: { reasoning } })).toMatchObject({ body: { think }, left });
});

test("Ollama's options hold in OpenAI's shape", async () => {
  const { engine, requests } = await setUp("ollama", [whole(ANSWERS.openai)], SPEC, { payloadShape: "openai" });
  await engine.run();
  expect(requests[0].body).toMatchObject({ keep_alive: "1m", stop: ["END"] });
});

test("Anthropic's default limit leaves room for an answer after the reasoning", async () => {
  const { body } = await sent("anthropic", { parameters: { reasoning: 4000 } });
  expect(body).toMatchObject({ max_tokens: 8096, thinking: { budget_tokens: 4000 } });
});

test.each(["max_tokens", "max_completion_tokens"])("%s in provider_options is the only limit", async (field) => {
  const { body } = await sent("openai", {
    parameters: { max_tokens: 9, provider_options: { openai: { [field]: 5 } } },
  });
  expect(Object.entries(body).filter(([name]) => name.startsWith("max_"))).toEqual([[field, 5]]);
});
