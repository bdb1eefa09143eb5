import type { JsonSchema } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact, unlessEmpty } from "../runtime/objects.js";
import { own, type Values } from "../runtime/values.js";
import { decodeText } from "./normalize/media.js";
import { NormalRequest, simplest, type Toolbox } from "./normalize/request.js";
import { type Media, type Part, splitSystem, type Turn } from "./normalize/turn.js";
import type { AdapterOptions } from "./options.js";
import { type ClaudeThinking, claudeReasoning } from "./reasoning.js";
import { describeRefused, isObjectSchema, mapSchema, STRING_FORMATS } from "./schemas.js";
import { withFields } from "./settings.js";

const IMAGE_TYPES = ["image/jpeg", "image/png", "image/gif", "image/webp"] as const;

type Cached = { cache_control?: { type: "ephemeral"; ttl?: "5m" | "1h" } };
type TextBlock = { type: "text"; text: string } & Cached;
type UrlSource = { type: "url"; url: string };
type Base64Source<MediaType> = { type: "base64"; media_type: MediaType; data: string };
type PlainSource = { type: "text"; media_type: "text/plain"; data: string };
type MediaBlock =
  | { type: "image"; source: UrlSource | Base64Source<(typeof IMAGE_TYPES)[number]> }
  | { type: "document"; source: UrlSource | Base64Source<"application/pdf"> | PlainSource; title?: string };
type ThinkingBlock =
  { type: "thinking"; thinking: string; signature: string } | { type: "redacted_thinking"; data: string };
type Block =
  | TextBlock
  | MediaBlock
  | ThinkingBlock
  | { type: "tool_use"; id: string; name: string; input: unknown }
  | { type: "tool_result"; tool_use_id: string; content: string | (TextBlock | MediaBlock)[]; is_error?: boolean };
type Message =
  | { role: "user"; content: string | Block[] }
  | { role: "assistant"; content: string | Block[] }
  | { role: "system"; content: string | TextBlock[] };

export interface AnthropicRequest {
  model: string;
  max_tokens: number;
  system?: string | TextBlock[];
  messages: Message[];
  tools?: { name: string; description: string; input_schema: { type: "object"; [keyword: string]: unknown } }[];
  tool_choice?:
    | { type: "none" }
    | (({ type: "auto" | "any" } | { type: "tool"; name: string }) & { disable_parallel_tool_use?: boolean });
  output_config?: { format?: { type: "json_schema"; schema: JsonSchema }; effort?: "low" | "medium" | "high" };
  thinking?: ClaudeThinking;
  stop_sequences?: string[];
  temperature?: number;
  top_p?: number;
  top_k?: number;
}

function mediaBlockOf({ kind, source, filename: title }: Media): MediaBlock | undefined {
  const { mimeType } = source;
  if (kind === "image") {
    const media_type = IMAGE_TYPES.find((type) => type === mimeType?.replace("/jpg", "/jpeg"));
    if ("base64" in source)
      return media_type && { type: kind, source: { type: "base64", media_type, data: source.base64 } };
    return media_type || !mimeType ? { type: kind, source: { type: "url", url: source.url } } : undefined;
  }
  if (kind !== "document") return undefined;
  const isPdf = (mimeType ?? "application/pdf") === "application/pdf";
  if ("url" in source) return isPdf ? { type: kind, source: { type: "url", url: source.url }, title } : undefined;
  if (isPdf)
    return { type: kind, source: { type: "base64", media_type: "application/pdf", data: source.base64 }, title };
  if (!mimeType?.startsWith("text/")) return undefined;
  return { type: kind, source: { type: "text", media_type: "text/plain", data: decodeText(source.base64) }, title };
}

/** Anthropic refuses ids such as `functions.find:0`, which other providers make. */
const idOf = (id: string): string => id.replace(/[^\w-]/g, (character) => `_${character.charCodeAt(0)}_`);

function blockOf(part: Part, { role }: Turn, request: NormalRequest): Block | undefined {
  if (part.type === "text") return { type: "text", text: part.text };
  if (part.type === "media") {
    if (part.detail) request.unsupported(part.path, "an image's detail");
    return role === "user" || role === "tool" ? mediaBlockOf(part) : undefined;
  }
  if (part.type === "native") return role === "system" ? undefined : request.nativeBlock<Block>(part);
  if (role !== "assistant") return undefined;
  if (part.type !== "call") return request.nativeBlock<ThinkingBlock>(part);
  const input = request.argumentsOf(part);
  return { type: "tool_use", id: idOf(part.id), name: part.name, input, ...request.original(part) };
}

const isText = (block: Block): block is TextBlock => block.type === "text";

const FIELDS_BY_BLOCK: Record<string, string[]> = { text: ["citations"], document: ["title", "context", "citations"] };

function blocksOf(turn: Turn, request: NormalRequest): Block[] {
  request.refuseName(turn);
  let blocks = turn.parts.flatMap((part): Block[] => {
    const block = blockOf(part, turn, request);
    if (!block) return request.unsupportedPart(part, turn);
    const marker: Cached = part.endsCache ? { cache_control: { type: "ephemeral" } } : {};
    return [
      {
        ...compact(block),
        ...marker,
        ...request.extras<Values>(part, "cache_control", ...(FIELDS_BY_BLOCK[block.type] ?? [])),
      },
    ];
  });
  if (turn.result) {
    const { id, failed } = turn.result;
    // Anthropic takes a cache mark on a result, but not inside one.
    const marker: Cached = {};
    const inner = (blocks as (TextBlock | (MediaBlock & Cached))[]).map(({ cache_control, ...block }) => {
      if (cache_control) marker.cache_control = cache_control;
      return block;
    });
    const outcome = failed && { is_error: true };
    blocks = [{ type: "tool_result", tool_use_id: idOf(id), content: simplest(inner), ...outcome, ...marker }];
  }
  Object.assign(blocks.at(-1) ?? {}, request.extras<Cached>(turn, "cache_control"));
  return blocks;
}

function messagesOf(turns: Turn[], request: NormalRequest): Message[] {
  const groups: { role: Message["role"]; blocks: Block[] }[] = [];
  for (const turn of turns) {
    const role = turn.role === "tool" ? "user" : turn.role;
    const blocks = blocksOf(turn, request);
    const last = groups.at(-1);
    // The results of one turn's calls must arrive in one message.
    if (role === "user" && last?.blocks.at(-1)?.type === "tool_result") last.blocks.push(...blocks);
    // No system message may follow another.
    else if (role === "system" && last?.role === role) last.blocks.push(...blocks);
    else if (blocks.length > 0) groups.push({ role, blocks });
  }
  return groups.map(({ role, blocks }) =>
    role === "system" ? { role, content: simplest(blocks.filter(isText)) } : { role, content: simplest(blocks) },
  );
}

const OUTPUT_KEYWORDS = [
  ...["$defs", "definitions", "$ref", "type", "title", "description", "enum", "const", "anyOf", "allOf"],
  ...["properties", "required", "additionalProperties", "items"],
];

function takesKeyword(keyword: string, value: unknown): boolean {
  if (keyword === "format") return value === "uri" || STRING_FORMATS.includes(`${value}`);
  return keyword === "minItems" ? value === 0 || value === 1 : OUTPUT_KEYWORDS.includes(keyword);
}

/** Structured output needs every object closed, and refuses bounds such as `minimum`. */
const outputSchemaOf = (schema: JsonSchema, request: NormalRequest): JsonSchema =>
  mapSchema(schema, (level) => {
    const { oneOf, ...others } = level;
    const taken = describeRefused(oneOf && !level.anyOf ? { ...others, anyOf: oneOf } : level, takesKeyword);
    // Closed, each branch would forbid the fields of the others.
    if ([level, ...[level.allOf ?? []].flat()].filter((part) => own(part, "properties")).length > 1)
      request.unsupported("outputSchema", "an allOf that joins the fields of several objects");
    if (!isObjectSchema(level)) return taken;
    if (level.additionalProperties ?? !level.properties)
      request.unsupported("outputSchema", "an object with free keys");
    return { ...taken, additionalProperties: false };
  });

function toolChoiceOf({ toolChoice, toolName, oneCallPerTurn }: Toolbox): AnthropicRequest["tool_choice"] {
  if (toolChoice === "none") return { type: "none" };
  if (!toolChoice && !oneCallPerTurn) return undefined;
  const limit = oneCallPerTurn && { disable_parallel_tool_use: true };
  if (toolName) return { type: "tool", name: toolName, ...limit };
  return { type: toolChoice === "required" ? "any" : "auto", ...limit };
}

const PARAMETER_NAMES = {
  max_tokens: "max_tokens",
  temperature: "temperature",
  top_p: "top_p",
  top_k: "top_k",
  stop: "stop_sequences",
  reasoning: "reasoning",
} as const;

/**
 * The argument of `anthropic.messages.create`.
 *
 * @example
 * const request = toAnthropic(prompt, { model: "claude-sonnet-4-5", input: "Hello", maxTokens: 500 });
 * await anthropic.messages.create(request);
 */
export function toAnthropic(prompt: AssembledPrompt, options: AdapterOptions): AnthropicRequest {
  const request = new NormalRequest("toAnthropic", prompt, options, { api: "anthropic", takesCacheMarks: true });
  const model = request.checkedModel(options);
  const [system, conversation] = splitSystem(request.turns);
  const toolbox = request.toolbox();
  const { tools } = toolbox;
  const schema = request.checkedOutputSchema(toolbox);
  const format = schema && { type: "json_schema" as const, schema: outputSchemaOf(schema, request) };
  const { max_tokens, reasoning, ...parameters } = request.parameters(PARAMETER_NAMES);
  const { thinking, effort } = claudeReasoning(reasoning);
  if ((parameters.temperature ?? 0) > 1) {
    request.refuseSetting("temperature", "a temperature above 1");
    parameters.temperature = undefined;
  }
  const body = compact<AnthropicRequest>({
    model,
    max_tokens:
      max_tokens ??
      request.invalid("max_tokens", "is required by Anthropic: set it in the prompt's parameters, or pass maxTokens"),
    system: simplest(system.flatMap((turn) => blocksOf(turn, request)).filter(isText)) || undefined,
    messages: messagesOf(conversation, request),
    ...(tools.length > 0 && { tools: tools.map(({ parameters, ...tool }) => ({ ...tool, input_schema: parameters })) }),
    tool_choice: toolChoiceOf(toolbox),
    output_config: unlessEmpty(compact({ format, effort })),
    thinking,
    ...parameters,
  });
  return withFields(body, request.providerOptions("anthropic"));
}
