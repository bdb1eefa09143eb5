/** Without `/v1`, since the APIs differ in whether their base URL has it. */
export const ROOT = process.env.LIVE_BASE_URL.replace(/(\/v1)?\/*$/, "");
export const MODEL = process.env.LIVE_MODEL;
export const KEY = process.env.LIVE_API_KEY || "no-key";

/** It has few values, so even the smallest model ends within the limit. */
export const SCHEMA = {
  type: "object",
  properties: { colour: { type: "string", enum: ["teal", "ochre"] } },
  required: ["colour"],
  additionalProperties: false,
};

export const fitsSchema = (text) => /^\s*\{\s*"colour"\s*:\s*"(teal|ochre)"\s*\}\s*$/.test(text);

const content = "Name a colour.";
const messages = [{ role: "user", content }];
const named = { name: "probe", schema: SCHEMA, strict: true };

/** By provider. Each probe is written out, so that a fault of ours cannot pass for a limit of the server. */
const APIS = {
  openai: {
    baseUrl: `${ROOT}/v1`,
    path: "/chat/completions",
    probe: { messages, max_tokens: 32, response_format: { type: "json_schema", json_schema: named } },
    textOf: ({ choices }) => choices[0].message.content,
  },
  "openai-responses": {
    baseUrl: `${ROOT}/v1`,
    path: "/responses",
    probe: { input: messages, max_output_tokens: 32, text: { format: { type: "json_schema", ...named } } },
    textOf: ({ output }) => output.at(-1).content[0].text,
  },
  anthropic: {
    baseUrl: ROOT,
    path: "/v1/messages",
    probe: { messages, max_tokens: 32, output_config: { format: { type: "json_schema", schema: SCHEMA } } },
    textOf: ({ content }) => content.at(-1).text,
  },
  ollama: {
    baseUrl: ROOT,
    path: "/api/chat",
    probe: { messages, stream: false, format: SCHEMA, options: { num_predict: 32 } },
    textOf: ({ message }) => message.content,
  },
  gemini: {
    baseUrl: ROOT,
    path: `/v1beta/models/${MODEL}:generateContent`,
    probe: {
      model: undefined,
      contents: [{ parts: [{ text: content }] }],
      generationConfig: { maxOutputTokens: 32, responseMimeType: "application/json", responseJsonSchema: SCHEMA },
    },
    textOf: ({ candidates }) => candidates[0].content.parts.at(-1).text,
  },
};

function post(name, fields) {
  const { baseUrl, path } = APIS[name];
  const keys = {
    anthropic: { "x-api-key": KEY, "anthropic-version": "2023-06-01" },
    gemini: { "x-goog-api-key": KEY },
  };
  const headers = { "content-type": "application/json", ...(keys[name] ?? { authorization: `Bearer ${KEY}` }) };
  const body = JSON.stringify({ model: MODEL, ...fields });
  return fetch(baseUrl + path, { method: "POST", headers, body });
}

async function ask(name, { baseUrl, path, probe, textOf }) {
  const response = await post(name, probe);
  if ([404, 405, 501].includes(response.status)) return { name, baseUrl, isSpoken: false };
  if (!response.ok) throw new Error(`${baseUrl}${path} answered ${response.status}: ${await response.text()}`);
  return { name, baseUrl, isSpoken: true, followsSchema: fitsSchema(textOf(await response.json())) };
}

/** `toOpenAI` gives the limit its newer name, which not every server reads. */
export async function readsNewerLimit() {
  const question = [{ role: "user", content: "Describe the sea in one sentence." }];
  const response = await post("openai", { messages: question, max_completion_tokens: 1 });
  return (await response.json()).choices[0].finish_reason === "length";
}

/** Which APIs the server speaks, and on which of them it holds an answer to a schema. */
export async function probeServer() {
  const apis = [];
  for (const [name, api] of Object.entries(APIS)) apis.push(await ask(name, api));
  if (!apis.some(({ isSpoken }) => isSpoken)) throw new Error(`${ROOT} has no known API with the model "${MODEL}".`);
  return apis;
}
