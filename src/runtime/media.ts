import type { MessagePart } from "./assembled-prompt.js";

/** The kind of part that holds media of this type. */
export const mediaKindOf = (mimeType: string): string => /^(image|audio|video)\//.exec(mimeType)?.[1] ?? "document";

/** Media of no known type is `image/*`. An adapter then goes by the extension in its address. */
export function mediaPart(url: string, contentType: string | undefined): MessagePart {
  const mimeType = contentType || /^data:([^;,]+)/.exec(url)?.[1] || "image/*";
  return { type: mediaKindOf(mimeType), media: { url, mime_type: mimeType } };
}
