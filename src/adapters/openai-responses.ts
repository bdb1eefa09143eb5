import type { JsonSchema } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact } from "../runtime/objects.js";
import { NormalRequest, simplest } from "./normalize/request.js";
import { type Media, type Turn, urlOf } from "./normalize/turn.js";
import { cacheMarkOf, filenameOf, type SchemaFormat, schemaFormatOf } from "./openai-shared.js";
import type { AdapterOptions } from "./options.js";
import { fitsStrictMode } from "./schemas.js";
import { type Effort, withFields } from "./settings.js";

type Content =
  | { type: "input_text"; text: string }
  | { type: "input_image"; image_url: string; detail: "low" | "high" | "auto" }
  | { type: "input_file"; file_url?: string; file_data?: string; filename?: string };
type Phase = { phase?: "commentary" | "final_answer" };
type ReasoningItem = { type: "reasoning"; id: string; summary: { type: "summary_text"; text: string }[] };
type Item =
  | ({ role: "system" | "developer" | "user" | "assistant"; content: string | Content[] } & Phase)
  | { type: "function_call"; call_id: string; name: string; arguments: string }
  | { type: "function_call_output"; call_id: string; output: string | Content[] }
  | ReasoningItem;

export interface OpenAIResponsesRequest {
  model: string;
  input: Item[];
  tools?: { type: "function"; name: string; description: string; parameters: JsonSchema; strict: boolean }[];
  tool_choice?: "auto" | "required" | "none" | { type: "function"; name: string };
  parallel_tool_calls?: boolean;
  text?: { format: { type: "json_schema" } & SchemaFormat };
  temperature?: number;
  max_output_tokens?: number;
  top_p?: number;
  reasoning?: { effort: Effort };
}

function mediaContentOf(media: Media): Content | undefined {
  if (media.kind === "image") return { type: "input_image", image_url: urlOf(media), detail: media.detail ?? "auto" };
  if (media.kind !== "document") return undefined;
  return "url" in media.source
    ? { type: "input_file", file_url: media.source.url }
    : { type: "input_file", filename: filenameOf(media), file_data: urlOf(media) };
}

function assistantItemsOf(turn: Turn, request: NormalRequest, keepsIds: boolean): Item[] {
  const phase = request.extras<Phase>(turn, "phase");
  const whole = keepsIds ? (request.original(turn) as Item | undefined) : undefined;
  const items = turn.parts.flatMap((part): Item | [] => {
    // The API refuses `input_text` parts from the assistant, so each text is a message of its own.
    if (part.type === "text") return whole ? [] : { role: "assistant", content: part.text, ...phase };
    if (part.type !== "call") return request.nativeBlock<Item>(part) ?? request.unsupportedPart(part, turn);
    const { id, ...fields } = request.original(part) ?? {};
    const call = { call_id: part.id, name: part.name, arguments: part.arguments };
    return { type: "function_call", ...call, ...fields, ...(keepsIds && id !== undefined && { id }) };
  });
  return whole ? [whole, ...items] : items;
}

function itemsOf(turn: Turn, request: NormalRequest, keepsIds: boolean): Item[] {
  request.refuseName(turn);
  for (const part of turn.parts) request.extras(part);
  if (turn.role === "assistant") return assistantItemsOf(turn, request, keepsIds);
  request.extras(turn);
  const content = simplest(
    turn.parts.flatMap((part): Content | [] => {
      if (part.type === "text") return { type: "input_text", text: part.text, ...cacheMarkOf(part, request) };
      const media =
        turn.role !== "system" && (part.type === "media" ? mediaContentOf(part) : request.nativeBlock<Content>(part));
      return media ? { ...media, ...cacheMarkOf(part, request) } : request.unsupportedPart(part, turn);
    }),
  );
  if (turn.result) return [{ type: "function_call_output", call_id: turn.result.id, output: content }];
  return [{ role: turn.role === "user" ? "user" : turn.developer ? "developer" : "system", content }];
}

/** A reasoning model refuses an item's id without the reasoning that led to the item, and that reasoning without the id. */
function inputOf(request: NormalRequest): Item[] {
  let followsReasoning = false;
  return request.turns.flatMap((turn) => {
    const hasReasoning = turn.parts.some(({ type }) => type === "reasoning");
    followsReasoning = turn.role === "assistant" && (followsReasoning || hasReasoning);
    return itemsOf(turn, request, followsReasoning || request.rules.reasoning !== "effort");
  });
}

/**
 * The argument of `openai.responses.create`.
 *
 * @example
 * await openai.responses.create(toOpenAIResponses(prompt, { model: "gpt-4o", input: "Hello" }));
 */
export function toOpenAIResponses(prompt: AssembledPrompt, options: AdapterOptions): OpenAIResponsesRequest {
  const request = new NormalRequest("toOpenAIResponses", prompt, options, { api: "openai" });
  const toolbox = request.toolbox({ hasStrictMode: true });
  const { tools, toolChoice, toolName, oneCallPerTurn } = toolbox;
  const format = schemaFormatOf(request, toolbox, prompt.taskType);
  const { reasoning, ...parameters } = request.parameters({
    temperature: "temperature",
    max_tokens: "max_output_tokens",
    top_p: "top_p",
    reasoning: "reasoning",
  });
  const effort = request.effortOf(reasoning);
  const body = compact<OpenAIResponsesRequest>({
    model: request.checkedModel(options),
    input: inputOf(request),
    ...(tools.length > 0 && {
      // This API is strict unless it is told otherwise.
      tools: tools.map((tool) => ({ type: "function", ...tool, strict: fitsStrictMode(tool.parameters) })),
    }),
    tool_choice: toolName ? { type: "function", name: toolName } : toolChoice,
    parallel_tool_calls: oneCallPerTurn ? false : undefined,
    text: format && { format: { type: "json_schema", ...format } },
    ...parameters,
    reasoning: effort && { effort },
  });
  return withFields(body, request.providerOptions("openai-responses", "openai"));
}
