import type { MessagePart } from "./assembled-prompt.js";
import { own } from "./values.js";

const TYPES_BY_EXTENSION: Record<string, string> = {
  png: "image/png",
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  gif: "image/gif",
  webp: "image/webp",
  mp3: "audio/mpeg",
  wav: "audio/wav",
  mp4: "video/mp4",
  webm: "video/webm",
  pdf: "application/pdf",
};

/** The kind of part that holds media of this type. */
export const mediaKindOf = (mimeType: string): string => /^(image|audio|video)\//.exec(mimeType)?.[1] ?? "document";

/** Without a content type, the address must show it. One that shows nothing is taken to be an image's. */
export function mediaPart(url: string, contentType: string | undefined): MessagePart {
  const shown = url.startsWith("data:")
    ? /^data:([^;,]+)/.exec(url)?.[1]
    : own(TYPES_BY_EXTENSION, /^[^?#]*\.(\w+)(?:[?#]|$)/.exec(url)?.[1]?.toLowerCase() ?? "");
  const mimeType = contentType || shown || "image/*";
  return { type: mediaKindOf(mimeType), media: { url, mime_type: mimeType } };
}
