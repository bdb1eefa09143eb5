import { toGemini } from "../../adapters/gemini.js";
import { jsonText, recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { PromptPackError } from "../../runtime/error.js";
import { own, type Values } from "../../runtime/values.js";
import { type Answer, GrowingObject, listOf, type MessageWriter, numberOf } from "./answer.js";
import type { ProviderDescriptor } from "./descriptor.js";
import { Endpoint, environment, type HttpOptions, type Route } from "./endpoint.js";
import { HttpProvider, type Wire } from "./http-provider.js";
import type { FinishReason } from "./provider.js";

const KEY_VARIABLE = "GEMINI_API_KEY";
const OTHER_KEY_VARIABLE = "GOOGLE_API_KEY";
const URL_VARIABLE = "GOOGLE_GEMINI_BASE_URL";

/** The fields of the SDK's `config` that the API takes beside `generationConfig`. It takes the others inside. */
const OUTER_FIELDS = [
  ...["systemInstruction", "tools", "toolConfig", "safetySettings", "cachedContent"],
  ...["labels", "serviceTier", "continuationToken", "store"],
];

function bodyOf({ contents, config }: { contents: object[]; config: object }): object {
  const entries = Object.entries(config);
  const outer = Object.fromEntries(entries.filter(([name]) => OUTER_FIELDS.includes(name)));
  const { systemInstruction: text, cachedContent: cache } = outer;
  if (typeof text === "string") outer.systemInstruction = { role: "user", parts: [{ text }] };
  if (typeof cache === "string" && !cache.includes("/")) outer.cachedContent = `cachedContents/${cache}`;
  const generationConfig = Object.fromEntries(entries.filter(([name]) => !OUTER_FIELDS.includes(name)));
  return { contents, ...outer, generationConfig };
}

function routeOf(model: string, isStream: boolean): Route {
  const names = (/^(models|tunedModels)\//.test(model) ? model : `models/${model}`).split("/");
  if (names.some((name) => /^\.{0,2}$/.test(name)))
    throw new PromptPackError("request-invalid", `"${model}" is not the name of a model, such as gemini-2.5-flash.`);
  const path = `/${names.map(encodeURIComponent).join("/")}`;
  return isStream
    ? { path: `${path}:streamGenerateContent`, query: { alt: "sse" } }
    : { path: `${path}:generateContent` };
}

function finishReasonOf(reason: string): FinishReason | undefined {
  if (reason === "STOP") return "stop";
  if (reason === "MAX_TOKENS" || reason === "CONTINUATION") return "length";
  return /SAFETY|RECITATION|PROHIBITED_CONTENT|BLOCKLIST|SPII|LANGUAGE/.test(reason) ? "refusal" : undefined;
}

/** Google asks that a part with a signature is never joined to another. */
const isPlainText = (part: Values): boolean =>
  typeof part.text === "string" && Object.keys(part).every((name) => name === "text" || name === "thought");

function readPart(part: Values, { parts, calls }: Answer): string {
  const last = parts.get(parts.size - 1);
  if (part.functionCall) {
    const { id, name, args } = recordOf(part.functionCall);
    calls.push({ index: parts.size, id: stringOf(id), name: stringOf(name) ?? "", arguments: jsonText(args ?? {}) });
  }
  if (last && isPlainText(part) && isPlainText(last.fields) && !last.fields.thought === !part.thought) {
    last.append("text", part.text);
  } else if (!isPlainText(part) || part.text) parts.set(parts.size, new GrowingObject(part));
  return (!part.thought && stringOf(part.text)) || "";
}

function readUsage(usage: Values, answer: Answer): void {
  const count = (name: string): number => numberOf(usage[name]) ?? 0;
  // Only some chunks of a stream count anything.
  if (usage.promptTokenCount === undefined) return;
  answer.count({
    prompt_tokens: count("promptTokenCount") + count("toolUsePromptTokenCount"),
    completion_tokens: count("candidatesTokenCount") + count("thoughtsTokenCount"),
    cached_tokens: usage.cachedContentTokenCount,
    reasoning_tokens: usage.thoughtsTokenCount,
  });
}

/** A chunk of a stream has the shape of a whole answer. */
function read({ candidates, promptFeedback, usageMetadata }: Values, answer: Answer): string {
  const { content, finishReason, finishMessage } = recordOf(listOf(candidates).find((one) => !own(one, "index")));
  readUsage(recordOf(usageMetadata), answer);
  if (own(promptFeedback, "blockReason")) answer.finishReason = "refusal";
  if (typeof finishReason === "string" && finishReason !== "FINISH_REASON_UNSPECIFIED") {
    answer.finishReason = finishReasonOf(finishReason);
    if (!answer.finishReason) answer.failure = finishMessage ? `${finishReason}: ${finishMessage}` : finishReason;
  }
  return listOf(own(content, "parts"))
    .map((part) => readPart(recordOf(part), answer))
    .join("");
}

/** A call without an id gets the one that `toolCalls` gives it, so that its result can name it. */
const writeMessage: MessageWriter = ({ parts, calls }, toolCalls) => ({
  role: "assistant",
  content: Array.from(parts, ([index, growing]) => {
    const part = growing.whole();
    const call = toolCalls[calls.findIndex((call) => call.index === index)];
    return call ? { ...part, functionCall: { ...recordOf(part.functionCall), id: call.id } } : part;
  }),
});

const WIRE: Wire = {
  framing: "sse",
  hasNoTerminator: true,
  route: routeOf,
  body: (prompt, options) => bodyOf(toGemini(prompt, options)),
  readWhole(body, answer) {
    const text = read(body, answer);
    answer.isComplete = answer.finishReason !== undefined;
    return text;
  },
  readEvent: read,
  message: writeMessage,
};

/** Google's Gemini API. For Vertex AI, wrap the AI SDK's model in an `AISDKProvider`. */
export class GeminiProvider extends HttpProvider {
  constructor(options: HttpOptions = {}) {
    const endpoint = new Endpoint(
      {
        name: "gemini",
        defaultUrl: "https://generativelanguage.googleapis.com",
        configuredUrl: environment(URL_VARIABLE),
        path: (base) => (/\/v\d\w*$/.test(base) ? base : `${base}/v1beta`),
        keyVariable: !environment(KEY_VARIABLE) && environment(OTHER_KEY_VARIABLE) ? OTHER_KEY_VARIABLE : KEY_VARIABLE,
        needsKey: true,
        headers: (key) => ({ ...(key && { "x-goog-api-key": key }) }),
      },
      options,
    );
    super("gemini", endpoint, WIRE);
  }
}

export const gemini: ProviderDescriptor<HttpOptions> = {
  name: "gemini",
  kind: "hosted",
  needsOneOf: [KEY_VARIABLE, OTHER_KEY_VARIABLE, URL_VARIABLE],
  create: (options) => new GeminiProvider(options),
};
