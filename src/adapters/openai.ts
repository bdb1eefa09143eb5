import type { JsonSchema } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact } from "../runtime/objects.js";
import { isRecord, type Values } from "../runtime/values.js";
import { asksForReasoning } from "./models/fit-settings.js";
import { identifyModel } from "./models/identify.js";
import { rulesFor, UNSIGNED } from "./models/rules.js";
import { NormalRequest, simplest } from "./normalize/request.js";
import { type Media, type Turn, urlOf } from "./normalize/turn.js";
import { cacheMarkOf, filenameOf, type SchemaFormat, schemaFormatOf } from "./openai-shared.js";
import type { AdapterOptions } from "./options.js";
import { fitsStrictMode } from "./schemas.js";
import { type Effort, withFields } from "./settings.js";

type TextPart = { type: "text"; text: string };
type MediaPart =
  | { type: "image_url"; image_url: { url: string; detail?: "low" | "high" } }
  | { type: "input_audio"; input_audio: { data: string; format: "wav" | "mp3" } }
  | { type: "file"; file: { filename: string; file_data: string } };
type Call = { id: string; type: "function"; function: { name: string; arguments: string }; extra_content?: unknown };
type Message =
  | { role: "system"; content: string | TextPart[]; name?: string }
  | { role: "developer"; content: string | TextPart[]; name?: string }
  | { role: "user"; content: string | (TextPart | MediaPart)[]; name?: string }
  | { role: "assistant"; content: string | TextPart[] | null; name?: string; tool_calls?: Call[] }
  | { role: "tool"; content: string | TextPart[]; tool_call_id: string };

export interface OpenAIRequest {
  model: string;
  messages: Message[];
  tools?: {
    type: "function";
    function: { name: string; description: string; parameters: JsonSchema; strict?: true };
  }[];
  tool_choice?: "auto" | "required" | "none" | { type: "function"; function: { name: string } };
  parallel_tool_calls?: boolean;
  response_format?: { type: "json_schema"; json_schema: SchemaFormat };
  temperature?: number;
  max_completion_tokens?: number;
  top_p?: number;
  frequency_penalty?: number;
  presence_penalty?: number;
  stop?: string[];
  seed?: number;
  reasoning_effort?: Effort;
}

function mediaPartOf(media: Media): MediaPart | undefined {
  const { kind, source, detail } = media;
  if (kind === "image") return { type: "image_url", image_url: compact({ url: urlOf(media), detail }) };
  if ("url" in source) return undefined;
  if (source.mimeType === "application/pdf") {
    return { type: "file", file: { filename: filenameOf(media), file_data: urlOf(media) } };
  }
  const format = /^audio\/(x-)?wave?$/.test(source.mimeType)
    ? "wav"
    : /^audio\/(mpeg|mp3)$/.test(source.mimeType) && "mp3";
  return format ? { type: "input_audio", input_audio: { data: source.base64, format } } : undefined;
}

function nameOf({ name, path }: Turn, request: NormalRequest): string | undefined {
  if (!name || /^[^\s<|\\/>]+$/.test(name)) return name;
  request.unsupported(`${path}.name`, `the name "${name}", which has a space or one of < | \\ / >`);
  return undefined;
}

/** What servers add to an answer and want back. DeepSeek and Gemini refuse a tool's result without theirs. */
const ANSWER_FIELDS = ["reasoning_content", "reasoning", "reasoning_details", "extra_content", "audio"];

/** Google's OpenAI-compatible API needs the first call of each turn to be signed. */
function signCalls(messages: Message[], model: string): void {
  const known = identifyModel(model);
  if (known?.isBehindGateway || !rulesFor(known).callsNeedSignature) return;
  for (const message of messages) {
    const [first] = (message.role === "assistant" && message.tool_calls) || [];
    if (first) first.extra_content ??= { google: { thought_signature: UNSIGNED } };
  }
}

function messageOf(turn: Turn, request: NormalRequest): Message {
  const { role, result } = turn;
  const { audio, ...kept } = request.extras<Values>(turn, ...(role === "assistant" ? ANSWER_FIELDS : []));
  const parts: (TextPart | MediaPart)[] = [];
  const calls: Call[] = [];
  for (const part of turn.parts) {
    const signature = request.extras<Values>(part, ...(part.type === "call" ? ["extra_content"] : []));
    const media = role === "user" && (part.type === "media" ? mediaPartOf(part) : request.nativeBlock<MediaPart>(part));
    if (media) parts.push({ ...media, ...cacheMarkOf(part, request) });
    else if (part.type === "text") parts.push({ type: "text", text: part.text, ...cacheMarkOf(part, request) });
    else if (part.type === "call" && role === "assistant") {
      calls.push({
        id: part.id,
        type: "function",
        function: { name: part.name, arguments: part.arguments },
        ...signature,
      });
    } else request.unsupportedPart(part, turn);
  }
  const name = nameOf(turn, request);
  if (role === "user") return { role, content: simplest(parts), name };
  const content = simplest(parts.filter((part) => part.type === "text"));
  if (result) return { role: "tool", tool_call_id: result.id, content };
  if (role !== "assistant") return { role: turn.developer ? "developer" : "system", content, name };
  const answer = { role, content, name, ...kept, ...(isRecord(audio) && { audio: { id: audio.id } }) };
  return calls.length > 0 ? { ...answer, content: content || null, tool_calls: calls } : answer;
}

const PARAMETER_NAMES = {
  temperature: "temperature",
  max_tokens: "max_completion_tokens",
  top_p: "top_p",
  frequency_penalty: "frequency_penalty",
  presence_penalty: "presence_penalty",
  stop: "stop",
  seed: "seed",
  reasoning: "reasoning",
} as const;

/**
 * The argument of `openai.chat.completions.create`.
 *
 * @example
 * await openai.chat.completions.create(toOpenAI(prompt, { model: "gpt-4o", input: "Hello" }));
 */
export function toOpenAI(prompt: AssembledPrompt, options: AdapterOptions): OpenAIRequest {
  const request = new NormalRequest("toOpenAI", prompt, options, { api: "openai" });
  const model = request.checkedModel(options);
  const messages = request.turns.map((turn) => compact(messageOf(turn, request)));
  signCalls(messages, model);
  const toolbox = request.toolbox({ hasStrictMode: true });
  const { tools, toolChoice, toolName, oneCallPerTurn } = toolbox;
  const format = schemaFormatOf(request, toolbox, prompt.taskType);
  const { reasoning, ...parameters } = request.parameters(PARAMETER_NAMES);
  const needsResponses =
    request.rules.chatRefusesToolsWhileReasoning && tools.length > 0 && asksForReasoning({ reasoning });
  if (needsResponses) request.refuseSetting("reasoning", `reasoning with tools to ${model}, as toOpenAIResponses can`);
  const body = compact<OpenAIRequest>({
    model,
    messages,
    ...(tools.length > 0 && {
      tools: tools.map((tool) => ({
        type: "function",
        function: fitsStrictMode(tool.parameters) ? { ...tool, strict: true } : tool,
      })),
    }),
    tool_choice: toolName ? { type: "function", function: { name: toolName } } : toolChoice,
    parallel_tool_calls: oneCallPerTurn ? false : undefined,
    response_format: format && { type: "json_schema", json_schema: format },
    ...parameters,
    reasoning_effort: needsResponses ? undefined : request.effortOf(reasoning),
  });
  return withFields(body, request.providerOptions("openai"));
}
