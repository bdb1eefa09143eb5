import { isRecord, type Values } from "../../runtime/values.js";
import { encodeText, type MediaFields, readMedia } from "./media.js";
import { readNative } from "./native.js";
import { extrasOf, type Invalid, jsonText, type Part, pick, recordOf, stringOf, type ToolCall } from "./turn.js";

/** The fields, by any SDK's name, that the readers below use or that only describe a past response. */
const USED = [
  ...["type", "text", "refusal", "id", "index", "annotations", "logprobs", "status", "caller", "cache"],
  ...["parsed", "parsed_arguments", "parsed_output", "namespace", "toolset_name", "providerExecuted", "created_by"],
  ...["media", "image_url", "input_audio", "file", "file_url", "file_data", "filename", "detail", "image", "url"],
  ...["data", "source", "source_type", "mime_type", "mimeType", "mediaType", "inlineData", "fileData"],
  ...["function", "functionCall", "name", "toolName", "call_id", "toolCallId", "arguments", "args", "input"],
];

/** Gemini's calls need no id, so the other providers get one that is made from the call's place. */
const idAt = (path: string): string => `call_${path.replace(/\W+/g, "_")}`;

export function readCall(call: Values, path: string, invalid: Invalid): ToolCall {
  const fields = { ...call, ...recordOf(call.function ?? call.functionCall) };
  const name = stringOf(fields.name ?? fields.toolName);
  const givenId = stringOf(fields.call_id ?? fields.toolCallId ?? fields.id);
  const id = givenId || (call.functionCall ? idAt(path) : "");
  if (!name || !id) return invalid(path, "is a tool call that lacks a name or an id");
  const text = jsonText(fields.arguments ?? fields.args ?? fields.input) || "{}";
  const original = {
    toAnthropic: call.type === "tool_use" ? pick(call, "caller", "toolset_name") : undefined,
    toOpenAIResponses: call.type === "function_call" ? pick(call, "id", "status", "caller", "namespace") : undefined,
  };
  return {
    type: "call",
    id,
    name,
    arguments: text,
    isIdMadeUp: !givenId,
    path,
    original,
    extras: extrasOf(call, USED),
  };
}

function mediaFieldsOf(part: Values): MediaFields | undefined {
  const { type } = part;
  if (isRecord(part.media)) {
    const { url, base64, mime_type: mimeType, detail } = part.media;
    return { kind: stringOf(type), value: url || base64, mimeType, detail };
  }
  if (type === "image_url" || type === "input_image") {
    const { url = part.image_url, detail = part.detail } = recordOf(part.image_url);
    return { kind: "image", value: url, detail };
  }
  if (type === "input_audio") {
    const { data, format } = recordOf(part.input_audio);
    return { value: data, mimeType: format === "mp3" ? "audio/mpeg" : `audio/${format}` };
  }
  if (type === "input_file" || isRecord(part.file)) {
    const { file_data, file_url, filename } = isRecord(part.file) ? part.file : part;
    return { value: file_data ?? file_url, filename, mimeType: file_data ? "application/pdf" : undefined };
  }
  if (part.inlineData || part.fileData) {
    const { data, fileUri, mimeType } = recordOf(part.inlineData ?? part.fileData);
    return { value: data ?? fileUri, mimeType };
  }
  const [, kind] = /^(image|audio|video|document|file|media)(?:-data|-url)?$/.exec(stringOf(type) ?? "") ?? [];
  if (!kind) return undefined;
  const source = isRecord(part.source) ? part.source : part;
  return {
    kind: kind === "file" || kind === "media" ? undefined : kind,
    value: source.type === "text" ? encodeText(jsonText(source.data)) : (source.image ?? source.url ?? source.data),
    mimeType: source.media_type ?? source.mediaType ?? source.mimeType ?? source.mime_type,
    filename: part.filename,
  };
}

export function readPart(part: unknown, path: string, invalid: Invalid): Part[] {
  if (typeof part === "string") return part ? [{ type: "text", text: part, path, extras: {} }] : [];
  if (!isRecord(part)) return invalid(path, "is neither text nor a content part");
  const type = stringOf(part.type) ?? "text";
  const native = readNative(part, path);
  if (native) return [native];
  if (part.functionCall || /^(tool[-_]call|tool_use|function_call)$/.test(type)) return [readCall(part, path, invalid)];

  const extras = extrasOf(part, USED);
  const endsCache = part.cache === true;
  const fields = mediaFieldsOf(part);
  if (fields) {
    const media = readMedia(fields, path, invalid);
    Object.assign(media.extras, extras);
    // No provider has a field for a caption, so the model reads it as text.
    return [...readPart(recordOf(part.media).caption ?? "", path, invalid), { ...media, endsCache }];
  }
  // A stream of Gemini's may end with a part that is only a signature.
  const given = part.text ?? part.refusal ?? (part.thoughtSignature && "");
  const text = /^((input_|output_)?text|refusal)$/.test(type) ? stringOf(given) : undefined;
  if (text !== undefined)
    return text || Object.keys(extras).length > 0 ? [{ type: "text", text, path, extras, endsCache }] : [];
  return invalid(path, `is a content part of an unknown shape (type "${type}", with ${Object.keys(part).join(", ")})`);
}

const MARK_FIELDS = ["type", "index", "cache", "cache_control", "providerOptions", "annotations", "_meta"];
const TEXT_FIELDS = [...MARK_FIELDS, "text", "logprobs", "citations", "source_type"];
const MEDIA_FIELDS = [
  ...MARK_FIELDS,
  ...["media", "image_url", "input_audio", "file", "file_url", "file_data", "filename", "detail", "image", "url"],
  ...["data", "source", "source_type", "mime_type", "mimeType", "mediaType", "metadata"],
];
const DOCUMENT_FIELDS = [...MEDIA_FIELDS, "title", "context", "citations"];

/** Whether some SDK would write this as a part of a tool's result, and nothing in it would be lost. */
export function isContentPart(part: unknown): boolean {
  if (!isRecord(part) || typeof part.type !== "string") return false;
  if (/^(search_result|tool_reference)$/.test(part.type)) return "source" in part || "tool_name" in part;
  if (part.file_id || recordOf(part.file).file_id || recordOf(part.source).file_id) return !!readNative(part, "");
  // LangChain gives a block an id of its own.
  const hasOnly = (fields: string[]): boolean =>
    Object.keys(extrasOf(part, fields)).every((key) => key === "id" && `${part.id}`.startsWith("lc_"));
  if (/^(input_|output_)?text$/.test(part.type)) return typeof part.text === "string" && hasOnly(TEXT_FIELDS);
  const { value, mimeType } = mediaFieldsOf(part) ?? {};
  const isReadable = !!value && (!!mimeType || /^[a-z][a-z\d+.-]*:/i.test(`${value}`));
  return isReadable && hasOnly(isRecord(part.source) ? DOCUMENT_FIELDS : MEDIA_FIELDS);
}

export function readContent(content: unknown, path: string, invalid: Invalid): Part[] {
  if (Array.isArray(content)) return content.flatMap((part, index) => readPart(part, `${path}[${index}]`, invalid));
  if (content == null || typeof content === "string") return readPart(content ?? "", path, invalid);
  return invalid(path, "is neither a string nor a list of parts");
}
