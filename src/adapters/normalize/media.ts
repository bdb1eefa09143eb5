import { mediaKindOf } from "../../runtime/media.js";
import { mediaTypeOfUrl } from "./media-type.js";
import { type Invalid, type Media, stringOf } from "./turn.js";

export interface MediaFields {
  kind?: string;
  /** A URL, a data URL, base64 or bytes. */
  value: unknown;
  mimeType?: unknown;
  detail?: unknown;
  filename?: unknown;
}

const base64Of = (bytes: Uint8Array): string => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
export const encodeText = (text: string): string => base64Of(new TextEncoder().encode(text));
export const decodeText = (base64: string): string =>
  new TextDecoder().decode(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));

/** A data URL's escapes stand for bytes, which need not be UTF-8. */
const encodeEscaped = (text: string): string =>
  btoa(atob(encodeText(text)).replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))));

function sourceOf(value: unknown, mimeType: string | undefined, path: string, invalid: Invalid): Media["source"] {
  const bytes = value instanceof ArrayBuffer ? new Uint8Array(value) : value;
  const text = bytes instanceof Uint8Array ? base64Of(bytes) : value instanceof URL ? value.href : stringOf(value);
  if (!text) return invalid(path, "is media with neither a URL nor data");
  const [header, type, parameters = ""] = /^data:([^;,]*)([^,]*),/i.exec(text) ?? [];
  if (header) {
    const data = text.slice(header.length);
    const base64 = /;base64$/i.test(parameters) ? data : encodeEscaped(data);
    return { base64, mimeType: type?.toLowerCase() || (mimeType ?? "text/plain") };
  }
  if (/^[a-z][a-z\d+.-]*:/i.test(text)) return { url: text, mimeType };
  if (/[^\w+/=\s-]/.test(text)) return invalid(path, "is media that is neither an absolute URL nor base64");
  if (!mimeType) return invalid(path, "is media whose data has no media type");
  return { base64: text.replace(/\s/g, ""), mimeType };
}

export function readMedia(fields: MediaFields, path: string, invalid: Invalid): Media {
  const mimeType = stringOf(fields.mimeType)?.toLowerCase();
  // `image/*` says that the type is not known.
  const isUnknown = mimeType?.endsWith("/*");
  const shown = isUnknown ? mediaTypeOfUrl(`${fields.value}`) : undefined;
  const source = sourceOf(fields.value, isUnknown ? shown : mimeType, path, invalid);
  const { detail } = fields;
  const isLevel = detail === "low" || detail === "high";
  return {
    type: "media",
    kind: (shown ? undefined : fields.kind) ?? mediaKindOf(source.mimeType ?? ""),
    source,
    detail: isLevel ? detail : undefined,
    filename: stringOf(fields.filename),
    path,
    extras: isLevel || detail == null || detail === "auto" ? {} : { detail },
  };
}
