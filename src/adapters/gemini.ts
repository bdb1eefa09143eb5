import type { JsonSchema } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { compact } from "../runtime/objects.js";
import { own, type Values } from "../runtime/values.js";
import { UNSIGNED } from "./models/rules.js";
import { mediaTypeOfUrl } from "./normalize/media-type.js";
import { CAMEL_CASE_PARAMETERS, NormalRequest, textOf } from "./normalize/request.js";
import { type Media, type Part, stringOf, type Turn } from "./normalize/turn.js";
import type { AdapterOptions } from "./options.js";
import { geminiReasoning } from "./reasoning.js";
import { describeRefused, mapSchema } from "./schemas.js";
import { withFields } from "./settings.js";

// The SDK's types want its enums, not strings. TypeScript lets an enum stand for another of the same name.
enum FunctionCallingConfigMode {
  AUTO = "AUTO",
  ANY = "ANY",
  NONE = "NONE",
}
enum PartMediaResolutionLevel {
  MEDIA_RESOLUTION_LOW = "MEDIA_RESOLUTION_LOW",
  MEDIA_RESOLUTION_HIGH = "MEDIA_RESOLUTION_HIGH",
}
enum ThinkingLevel {
  LOW = "LOW",
  MEDIUM = "MEDIUM",
  HIGH = "HIGH",
}

const THINKING_LEVELS = { low: ThinkingLevel.LOW, medium: ThinkingLevel.MEDIUM, high: ThinkingLevel.HIGH };
const MODES = {
  auto: FunctionCallingConfigMode.AUTO,
  required: FunctionCallingConfigMode.ANY,
  none: FunctionCallingConfigMode.NONE,
};
const LEVELS = {
  low: PartMediaResolutionLevel.MEDIA_RESOLUTION_LOW,
  high: PartMediaResolutionLevel.MEDIA_RESOLUTION_HIGH,
};

interface GeminiPart {
  text?: string;
  inlineData?: { mimeType: string; data: string };
  fileData?: { fileUri: string; mimeType?: string };
  mediaResolution?: { level: PartMediaResolutionLevel };
  functionCall?: { id?: string; name: string; args: Values };
  functionResponse?: { id?: string; name: string; response: Values };
  thoughtSignature?: string;
}
type Content = { role: "user" | "model"; parts: GeminiPart[] };

export interface GeminiRequest {
  model: string;
  contents: Content[];
  config: {
    systemInstruction?: string;
    tools?: { functionDeclarations: { name: string; description: string; parametersJsonSchema: JsonSchema }[] }[];
    toolConfig?: { functionCallingConfig: { mode: FunctionCallingConfigMode; allowedFunctionNames?: string[] } };
    responseMimeType?: string;
    responseJsonSchema?: JsonSchema;
    temperature?: number;
    maxOutputTokens?: number;
    topP?: number;
    topK?: number;
    frequencyPenalty?: number;
    presencePenalty?: number;
    stopSequences?: string[];
    seed?: number;
    thinkingConfig?: { thinkingBudget?: number; thinkingLevel?: ThinkingLevel };
  };
}

/** Gemini needs the type of any file but an uploaded one and a YouTube video. */
const SELF_DESCRIBING_URL = /^https:\/\/(generativelanguage\.googleapis\.com|((www|m)\.)?youtube\.com|youtu\.be)\//;

const mediaPartOf = ({ source, detail }: Media): GeminiPart => ({
  ...("url" in source
    ? { fileData: compact({ fileUri: source.url, mimeType: source.mimeType ?? mediaTypeOfUrl(source.url) }) }
    : { inlineData: { mimeType: source.mimeType, data: source.base64 } }),
  ...(detail && { mediaResolution: { level: LEVELS[detail] } }),
});

const idOf = ({ id, isIdMadeUp }: { id: string; isIdMadeUp?: boolean }): { id?: string } => (isIdMadeUp ? {} : { id });

function partOf(part: Part, { role }: Turn, request: NormalRequest): GeminiPart | undefined {
  if (part.type === "text") return { text: part.text };
  if (part.type === "media") return role === "system" ? undefined : mediaPartOf(part);
  if (role !== "assistant") return undefined;
  if (part.type !== "call") return request.nativeBlock<GeminiPart>(part);
  return { functionCall: { ...idOf(part), name: part.name, args: request.argumentsOf(part) } };
}

const isText = (part: GeminiPart): part is { text: string } => part.text !== undefined;

const PART_FIELDS = ["thoughtSignature", "mediaResolution", "videoMetadata", "partMetadata"];

function partsOf(turn: Turn, request: NormalRequest): GeminiPart[] {
  request.refuseName(turn);
  request.extras(turn);
  const parts = turn.parts.flatMap((part): GeminiPart | [] => {
    const mapped = partOf(part, turn, request);
    if (!mapped) return request.unsupportedPart(part, turn);
    if (mapped.fileData && !mapped.fileData.mimeType && !SELF_DESCRIBING_URL.test(mapped.fileData.fileUri)) {
      return request.unsupported(part.path, "media by a URL that shows no type, unless its media type is given");
    }
    const { extra_content, ...fields } = request.extras<Values>(part, "extra_content", ...PART_FIELDS);
    // Google's OpenAI-compatible API keeps the signature there.
    const thoughtSignature = stringOf(own(own(extra_content, "google"), "thought_signature"));
    return { ...mapped, ...(thoughtSignature && { thoughtSignature }), ...fields };
  });
  if (!turn.result) return parts;
  const { failed, object } = turn.result;
  const response = structuredClone(object) ?? { [failed ? "error" : "output"]: textOf(parts.filter(isText)) };
  return [
    { functionResponse: { ...idOf(turn.result), name: request.toolNameOf(turn), response } },
    ...parts.filter((part) => !isText(part)),
  ];
}

function contentsOf(turns: Turn[], request: NormalRequest): Content[] {
  const contents: Content[] = [];
  for (const turn of turns) {
    const parts = partsOf(turn, request);
    const last = contents.at(-1);
    // The results of one turn's calls must arrive in one message.
    if (turn.result && last?.parts[0]?.functionResponse) last.parts.push(...parts);
    // Each chunk of a stream is a content of its own, but a call must stand in one turn with what led to it.
    else if (turn.role === "assistant" && last?.role === "model") last.parts.push(...parts);
    else if (parts.length > 0) contents.push({ role: turn.role === "assistant" ? "model" : "user", parts });
  }
  for (const { parts } of request.rules.callsNeedSignature ? contents : []) {
    // Of parallel calls, the model signs only the first.
    const first = parts.find((part) => part.functionCall);
    if (first) first.thoughtSignature ??= UNSIGNED;
  }
  return contents;
}

const OUTPUT_KEYWORDS = [
  ...["$id", "$defs", "definitions", "$ref", "$anchor", "type", "format", "title", "description", "enum", "anyOf"],
  ...["oneOf", "items", "prefixItems", "minItems", "maxItems", "minimum", "maximum", "properties", "required"],
  ...["additionalProperties", "propertyOrdering"],
];

const outputSchemaOf = (schema: JsonSchema): JsonSchema =>
  mapSchema(schema, (level) => {
    const { const: only, ...others } = level;
    const isListable = typeof only === "string" || typeof only === "number";
    const taken = describeRefused(isListable ? { ...others, enum: [only] } : level, (keyword) =>
      OUTPUT_KEYWORDS.includes(keyword),
    );
    // A `$ref` may have no siblings but those that start with `$`.
    const { $ref, ...siblings } = taken;
    const isCrowded = $ref && Object.keys(siblings).some((keyword) => !keyword.startsWith("$"));
    return isCrowded ? { ...siblings, anyOf: [{ $ref }] } : taken;
  });

/**
 * The argument of `ai.models.generateContent` in `@google/genai`.
 *
 * @example
 * await ai.models.generateContent(toGemini(prompt, { model: "gemini-2.5-flash", input: "Hello" }));
 */
export function toGemini(prompt: AssembledPrompt, options: AdapterOptions): GeminiRequest {
  const request = new NormalRequest("toGemini", prompt, options, { api: "gemini" });
  const toolbox = request.toolbox();
  const { tools, toolChoice, toolName } = toolbox;
  const outputSchema = request.checkedOutputSchema(toolbox);
  const [system, conversation] = request.gatherSystem();
  // `parameters` is an OpenAPI subset that refuses `additionalProperties` and `$ref`; this field takes JSON Schema.
  const functionDeclarations = tools.map(({ parameters: { $schema, ...parametersJsonSchema }, ...tool }) => ({
    ...tool,
    parametersJsonSchema,
  }));
  const { reasoning, ...parameters } = request.parameters(CAMEL_CASE_PARAMETERS);
  const config = compact<GeminiRequest["config"]>({
    systemInstruction: textOf(system.flatMap((turn) => partsOf(turn, request)).filter(isText)) || undefined,
    tools: tools.length > 0 ? [{ functionDeclarations }] : undefined,
    toolConfig: toolChoice && {
      functionCallingConfig: { mode: MODES[toolChoice], ...(toolName && { allowedFunctionNames: [toolName] }) },
    },
    ...(outputSchema && { responseMimeType: "application/json", responseJsonSchema: outputSchemaOf(outputSchema) }),
    ...parameters,
    thinkingConfig: geminiReasoning(reasoning, THINKING_LEVELS),
  });
  return {
    model: request.checkedModel(options),
    contents: contentsOf(conversation, request),
    config: withFields(config, request.providerOptions("gemini", "google")),
  };
}
