import type { JsonSchema, PackTool } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact } from "../runtime/objects.js";
import type { Values } from "../runtime/values.js";
import { CAMEL_CASE_PARAMETERS, NormalRequest, simplest } from "./normalize/request.js";
import { type Media, type Turn, urlOf } from "./normalize/turn.js";
import type { AdapterOptions } from "./options.js";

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
  modelFields: {
    model?: string;
    temperature?: number;
    maxTokens?: number;
    topP?: number;
    topK?: number;
    frequencyPenalty?: number;
    presencePenalty?: number;
  };
  /** For `bindTools(tools, toolOptions)`. */
  tools: { type: "function"; function: Required<Pick<PackTool, "name" | "description" | "parameters">> }[];
  toolOptions: { tool_choice?: "auto" | "any" | "none" };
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

export function messageOf(turn: Turn, request: NormalRequest): LangChainMessage {
  const { result, extras } = turn;
  const blocks: Block[] = [];
  const calls: Call[] = [];
  for (const part of turn.parts) {
    const own = structuredClone(part.extras);
    if (part.type === "text") blocks.push({ ...own, type: "text", text: part.text });
    else if (part.type === "media") blocks.push({ ...own, ...mediaBlockOf(part) });
    else if (part.type === "call" && turn.role === "assistant") {
      calls.push({ ...own, type: "tool_call", id: part.id, name: part.name, args: request.argumentsOf(part) });
    } else if (part.type === "reasoning" && /^to(LangChain|Anthropic)$/.test(part.adapter)) {
      blocks.push(part.block as Block);
    } else request.unsupportedPart(part, turn);
  }
  return compact<LangChainMessage>({
    role: turn.developer ? "developer" : turn.role,
    content: simplest(blocks),
    name: turn.name ?? (result?.name || undefined),
    additional_kwargs: Object.keys(extras).length > 0 ? structuredClone(extras) : undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
    tool_call_id: result?.id,
    status: result?.failed ? "error" : undefined,
  });
}

/** The argument of a LangChain chat model's `invoke`. */
export function toLangChain(prompt: AssembledPrompt, options: Partial<AdapterOptions> = {}): LangChainMessages {
  const request = new NormalRequest("toLangChain", prompt, options);
  const { tools, toolChoice } = request.toolbox();
  const messages = request.turns.map((turn) => messageOf(turn, request));
  const settings: Omit<LangChainMessages, keyof LangChainMessage[]> = {
    modelFields: compact({
      model: options.model,
      ...request.parameters({ ...CAMEL_CASE_PARAMETERS, max_tokens: "maxTokens" }),
    }),
    tools: tools.map((tool) => ({ type: "function", function: tool })),
    toolOptions: compact({ tool_choice: toolChoice === "required" ? "any" : toolChoice }),
    outputSchema: request.outputSchema,
  };
  // Not enumerable, so that the list compares and prints as the plain list that it is.
  for (const key of Object.keys(settings)) Object.defineProperty(messages, key, { writable: true });
  return Object.assign(messages, settings);
}
