import type { JsonSchema } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact } from "../runtime/objects.js";
import type { CheckedVars, OutputOf, ToolsOf } from "../runtime/prompt-types.js";
import { optionsKeyOf, type ProviderOptions, providedBy, providerOptionsOf } from "./ai-sdk-options.js";
import { type AIOutput, outputOf, schemaOf } from "./ai-sdk-schemas.js";
import { type AILoop, type AITool, type AIToolFunctions, type AITools, withToolLoop } from "./ai-sdk-tools.js";
import { identifyModel, modelNameOf } from "./models/identify.js";
import { CAMEL_CASE_PARAMETERS, NormalRequest, simplest, textOf } from "./normalize/request.js";
import { type Media, type Part, splitSystem, type Turn } from "./normalize/turn.js";
import type { AdapterOptions } from "./options.js";
import { fitsStrictMode } from "./schemas.js";
import { withFields } from "./settings.js";

type Provided = { providerOptions?: ProviderOptions };
type TextPart = { type: "text"; text: string };
type ImagePart = { type: "image"; image: string; mediaType?: string } & Provided;
type FilePart = { type: "file"; data: string; mediaType: string; filename?: string };
type ReasoningPart = { type: "reasoning"; text: string };
type CallPart = { type: "tool-call"; toolCallId: string; toolName: string; input: unknown };
type AnyPart = TextPart | ImagePart | FilePart | ReasoningPart | CallPart;
type OutputPart =
  | TextPart
  | { type: "image-data" | "file-data"; data: string; mediaType: string }
  | { type: "image-url" | "file-url"; url: string };
type ToolOutput = { type: "text" | "error-text"; value: string } | { type: "content"; value: OutputPart[] };
type ResultPart = { type: "tool-result"; toolCallId: string; toolName: string; output: ToolOutput };
type SystemMessage = { role: "system"; content: string } & Provided;
type Message =
  | SystemMessage
  | { role: "user"; content: string | (TextPart | ImagePart | FilePart)[] }
  | { role: "assistant"; content: string | (TextPart | FilePart | ReasoningPart | CallPart)[] }
  | { role: "tool"; content: ResultPart[] };

export interface AISDKRequest<Model, Tools = Record<string, AITool>, Output = unknown> extends Provided, AILoop {
  model: Model;
  system?: string | SystemMessage[];
  messages: Message[];
  tools?: Tools;
  toolChoice?: "auto" | "required" | "none" | { type: "tool"; toolName: Extract<keyof Tools, string> };
  output?: AIOutput<Output>;
  temperature?: number;
  maxOutputTokens?: number;
  topP?: number;
  topK?: number;
  frequencyPenalty?: number;
  presencePenalty?: number;
  stopSequences?: string[];
  seed?: number;
}

function mediaPartOf({ kind, source, detail, filename }: Media, { role }: Turn): AnyPart | undefined {
  const data = "url" in source ? source.url : source.base64;
  const mediaType = source.mimeType;
  if (kind === "image" && role === "user") {
    return { type: "image", image: data, mediaType, providerOptions: detail && { openai: { imageDetail: detail } } };
  }
  return mediaType && role !== "system" ? { type: "file", data, mediaType, filename } : undefined;
}

function partOf(part: Part, turn: Turn, request: NormalRequest): AnyPart | undefined {
  if (part.type === "text") return { type: "text", text: part.text };
  if (part.type === "media") return mediaPartOf(part, turn);
  if (turn.role !== "assistant") return undefined;
  if (part.type !== "call") return request.nativeBlock<ReasoningPart>(part);
  return { type: "tool-call", toolCallId: part.id, toolName: part.name, input: request.argumentsOf(part) };
}

function toolOutputOf(turn: Turn, request: NormalRequest): ToolOutput {
  const original = request.original(turn);
  if (original) return original.output as ToolOutput;
  const value = turn.parts.flatMap((part): OutputPart | [] => {
    const provided = request.extras<Provided>(part, "providerOptions");
    if (part.type === "text") return { type: "text", text: part.text, ...provided };
    if (part.type !== "media" || turn.result?.failed) return request.unsupportedPart(part, turn);
    const { source } = part;
    const kind = part.kind === "image" ? "image" : "file";
    if ("url" in source) return { type: `${kind}-url`, url: source.url, ...provided };
    return { type: `${kind}-data`, data: source.base64, mediaType: source.mimeType, ...provided };
  });
  if (!value.every((part) => part.type === "text")) return { type: "content", value };
  return { type: turn.result?.failed ? "error-text" : "text", value: textOf(value) };
}

function messageOf(turn: Turn, request: NormalRequest, key: string): Message {
  request.refuseName(turn);
  const { role, result } = turn;
  const provided = providedBy(turn, request, key);
  if (result) {
    const call = { toolCallId: result.id, toolName: request.toolNameOf(turn) };
    return {
      role: "tool",
      content: [{ type: "tool-result", ...call, output: toolOutputOf(turn, request), ...provided }],
    };
  }
  if (role === "tool") {
    const approvals = turn.parts.flatMap(
      (part) => request.nativeBlock<ResultPart>(part) ?? request.unsupportedPart(part, turn),
    );
    return { role, content: approvals, ...provided };
  }
  const parts = turn.parts.flatMap((part): AnyPart[] => {
    const mapped = partOf(part, turn, request);
    if (!mapped) return request.unsupportedPart(part, turn);
    return [withFields(compact(mapped), providedBy(part, request, key))];
  });
  if (role === "assistant")
    return { role, content: simplest(parts.filter((part) => part.type !== "image")), ...provided };
  if (role !== "user")
    return { role: "system", content: textOf(parts.filter((part) => part.type === "text")), ...provided };
  const content = simplest(parts.filter((part) => part.type !== "reasoning" && part.type !== "tool-call"));
  return { role, content, ...provided };
}

/** A system message is one string, so a cache mark inside it ends a message. */
function cutAtCacheMarks(turn: Turn): (Turn & { endsCache?: boolean })[] {
  const end = turn.parts.findIndex(({ endsCache }) => endsCache) + 1;
  if (turn.role !== "system" || end === 0) return [turn];
  if (end === turn.parts.length) return [{ ...turn, endsCache: true }];
  const above = { ...turn, parts: turn.parts.slice(0, end), extras: {}, endsCache: true };
  return [above, ...cutAtCacheMarks({ ...turn, parts: turn.parts.slice(end) })];
}

function messagesOf(turns: Turn[], request: NormalRequest, key: string): Message[] {
  const messages: Message[] = [];
  for (const turn of turns.flatMap(cutAtCacheMarks)) {
    const message = messageOf(turn, request, key);
    // The SDK runs an approved tool again unless its result is in the same message as the approval.
    if (message.role === "tool" && !turn.result) {
      const results = turns.filter(({ path, result }) => result && path.startsWith(`${turn.path}.`)).length;
      const earlier = messages.splice(messages.length - results);
      message.content.push(...earlier.flatMap((each) => (each.role === "tool" ? each.content : [])));
    }
    messages.push(message);
  }
  return messages;
}

function systemOf(turns: Turn[], request: NormalRequest, key: string): string | SystemMessage[] | undefined {
  const messages = messagesOf(turns, request, key).filter((message) => message.role === "system");
  return messages.length > 1 || messages[0]?.providerOptions ? messages : messages[0]?.content;
}

/** The SDK's OpenAI provider is strict by default, and OpenAI then refuses an optional property. */
const isLoose = (schema: JsonSchema | undefined): boolean => !!schema && !fitsStrictMode(schema);

const strictnessOf = (schema: JsonSchema, { strictTools }: AdapterOptions<unknown>): { strict?: boolean } =>
  isLoose(schema) ? { strict: false } : strictTools ? { strict: true } : {};

const MARKING_PROVIDERS = ["anthropic", "bedrock"];
const isClaude = (model: unknown): boolean => identifyModel(modelNameOf(model))?.maker === "anthropic";

function requestOf<Model>(prompt: AssembledPrompt, options: AdapterOptions<Model>): AISDKRequest<Model> {
  const key = optionsKeyOf(options?.model);
  // OpenAI's provider has a mark too, which only some of its models take.
  const takesCacheMarks = key === "openai" && !isClaude(options?.model) ? undefined : MARKING_PROVIDERS.includes(key);
  const request = new NormalRequest("toAISDK", prompt, options, { api: "any", takesCacheMarks });
  const [system, conversation] = splitSystem(request.turns);
  const { outputSchema } = request;
  const toolbox = request.toolbox({ hasStrictMode: true });
  const tools = toolbox.tools.map(({ name, description, parameters }) => [
    name,
    {
      description,
      inputSchema: schemaOf(parameters, prompt.tools.find((tool) => tool.name === name)?.parameters),
      ...strictnessOf(parameters, options),
    },
  ]);
  const { reasoning, ...parameters } = request.parameters(CAMEL_CASE_PARAMETERS);
  // These providers add the budget to the limit, which already holds it.
  if (request.rules.budgetIsExclusive && typeof reasoning === "number" && parameters.maxOutputTokens) {
    parameters.maxOutputTokens = Math.max(parameters.maxOutputTokens - reasoning, 1);
  }
  const looseOutput = isLoose(outputSchema) ? { openai: { strictJsonSchema: false } } : {};
  const argument = compact<AISDKRequest<Model>>({
    model: request.checkedModel(options),
    system: systemOf(system, request, key),
    messages: messagesOf(conversation, request, key),
    tools: tools.length > 0 ? Object.fromEntries(tools) : undefined,
    toolChoice: toolbox.toolName ? { type: "tool", toolName: toolbox.toolName } : toolbox.toolChoice,
    output: outputSchema && outputOf(outputSchema, prompt),
    providerOptions: providerOptionsOf(request, options.model, looseOutput),
    ...parameters,
  });
  return withFields(argument, request.providerOptions("ai-sdk"));
}

/**
 * The argument of `generateText` and `streamText` in Vercel's `ai`. With `execute`, the SDK runs the tools.
 *
 * @example
 * const { output } = await generateText(toAISDK(prompt, { model, input, execute: { find_order: ({ id }) => find(id) } }));
 */
export function toAISDK<
  Model,
  Prompt extends AssembledPrompt = AssembledPrompt,
  Execute extends AIToolFunctions<ToolsOf<Prompt>> | undefined = AIToolFunctions<ToolsOf<Prompt>> | undefined,
>(
  prompt: Prompt,
  options: AdapterOptions<Model> & { execute?: CheckedVars<Execute, AIToolFunctions<ToolsOf<Prompt>>> },
): AISDKRequest<Model, AITools<ToolsOf<Prompt>, Execute>, OutputOf<Prompt>> {
  const request: object = withToolLoop(requestOf(prompt, options), prompt, options.execute);
  // The schemas' checks are what makes these types true.
  return request as AISDKRequest<Model, AITools<ToolsOf<Prompt>, Execute>, OutputOf<Prompt>>;
}
