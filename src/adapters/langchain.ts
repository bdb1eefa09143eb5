import type { JsonSchema, PackTool } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact } from "../runtime/objects.js";
import type { Values } from "../runtime/values.js";
import { type ModelFields, modelFieldsOf } from "./langchain-fields.js";
import { NormalRequest, simplest } from "./normalize/request.js";
import { isNative, type Media, stringOf, type Turn, urlOf } from "./normalize/turn.js";
import type { AdapterOptions } from "./options.js";
import { fitsStrictMode } from "./schemas.js";

type Block = { type: string; [field: string]: unknown };
type Call = { type: "tool_call"; id: string; name: string; args: Values };
export type LangChainMessage = {
  role: "system" | "developer" | "user" | "assistant" | "tool";
  content: string | Block[];
  name?: string;
  additional_kwargs?: Values;
  tool_calls?: Call[];
  tool_call_id?: string;
  status?: "error";
};

/** LangChain takes messages in one place and settings in others, so the list carries those beside it. */
export interface LangChainMessages extends Array<LangChainMessage> {
  /** For the chat model's constructor. */
  modelFields: ModelFields;
  /** For `bindTools(tools, toolOptions)`. */
  tools: { type: "function"; function: Required<Pick<PackTool, "name" | "description" | "parameters">> }[];
  /** `tool_choice` is `auto`, `any`, `none` or a tool's name. */
  toolOptions: { tool_choice?: string };
  /** For `withStructuredOutput`. */
  outputSchema: JsonSchema | undefined;
}

function mediaBlockOf(media: Media): Block {
  const { kind, source, detail, filename } = media;
  if (kind === "image") return { type: "image_url", image_url: compact({ url: urlOf(media), detail }) };
  return compact({
    type: kind === "audio" || kind === "video" ? kind : "file",
    ...("url" in source ? { source_type: "url", url: source.url } : { source_type: "base64", data: source.base64 }),
    mime_type: source.mimeType,
    metadata: filename && { filename },
  });
}

/** `ChatAnthropic` reads a cache mark on a block, and not in a message's `additional_kwargs`. */
function markLastBlock(blocks: Block[], { result, extras, path }: Turn, request: NormalRequest): void {
  if (request.model && request.model.maker !== "anthropic") return;
  const last = blocks.findLast(({ type }) => !type.includes("thinking"));
  // Anthropic refuses a mark inside a tool's result, which is where LangChain would put it.
  if (last && !result) last.cache_control = structuredClone(extras.cache_control);
  else request.warn(path, "a cache mark on a tool's call or result");
}

/** A streamed answer leaves the input of Anthropic's own block empty, or as text. */
function withCallInputs(content: unknown, calls: Call[]): LangChainMessage["content"] {
  if (!Array.isArray(content)) return stringOf(content) ?? "";
  return content.map((block) => {
    const call = block?.type === "tool_use" && calls.find(({ id }) => id === block.id);
    return call ? { ...block, input: structuredClone(call.args) } : block;
  });
}

export function messageOf(turn: Turn, request: NormalRequest): LangChainMessage {
  const { result, extras } = turn;
  const answer = request.original(turn);
  const blocks: Block[] = [];
  const calls: Call[] = [];
  for (const part of turn.parts) {
    const mark = part.endsCache && { cache_control: { type: "ephemeral" } };
    const own = { ...mark, ...structuredClone(part.extras) };
    if (part.type === "text") blocks.push({ ...own, type: "text", text: part.text });
    else if (part.type === "media") blocks.push({ ...own, ...mediaBlockOf(part) });
    else if (part.type === "call" && turn.role === "assistant") {
      calls.push({ ...own, type: "tool_call", id: part.id, name: part.name, args: request.argumentsOf(part) });
    } else if (isNative(part) && /^to(LangChain|Anthropic)$/.test(part.adapter)) {
      blocks.push(part.block as Block);
    } else if (!answer) request.unsupportedPart(part, turn);
  }
  if (extras.cache_control) markLastBlock(blocks, turn, request);
  return compact<LangChainMessage>({
    role: turn.developer ? "developer" : turn.role,
    content: simplest(blocks),
    name: turn.name ?? (result?.name || undefined),
    additional_kwargs: Object.keys(extras).length > 0 ? structuredClone(extras) : undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
    tool_call_id: result?.id,
    status: result?.failed ? "error" : undefined,
    ...(answer && { ...answer, content: withCallInputs(answer.content, calls) }),
  });
}

/** Only Claude takes a cache mark through LangChain, and with no model named it may be Claude. */
export function langChainRequest(prompt: AssembledPrompt, options: Partial<AdapterOptions>): NormalRequest {
  const takesCacheMarks = options?.model === undefined || `${options.model}`.includes("claude");
  return new NormalRequest("toLangChain", prompt, options, { api: "any", takesCacheMarks });
}

/**
 * The argument of a LangChain chat model's `invoke`.
 *
 * @example
 * await chatModel.invoke(toLangChain(prompt, { input: "Hello" }));
 */
export function toLangChain(prompt: AssembledPrompt, options: Partial<AdapterOptions> = {}): LangChainMessages {
  const request = langChainRequest(prompt, options);
  const { tools, toolChoice, toolName } = request.toolbox({ hasStrictMode: true });
  const messages = request.turns.map((turn) => messageOf(turn, request));
  const settings: Omit<LangChainMessages, keyof LangChainMessage[]> = {
    modelFields: modelFieldsOf(request, options.model),
    tools: tools.map((tool) => ({
      type: "function",
      function: options.strictTools && fitsStrictMode(tool.parameters) ? { ...tool, strict: true } : tool,
    })),
    toolOptions: compact({ tool_choice: toolName ?? (toolChoice === "required" ? "any" : toolChoice) }),
    outputSchema: request.outputSchema,
  };
  // Not enumerable, so that the list compares and prints as the plain list that it is.
  for (const key of Object.keys(settings)) Object.defineProperty(messages, key, { writable: true });
  return Object.assign(messages, settings);
}
