import type { ContentPart, MediaConfig } from "../../format/index.js";
import { mediaPart } from "../../runtime/media.js";
import { listed, quote } from "../../support/wording.js";
import { mediaInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Place } from "../diagnostics/place.js";
import { allEntries, nodesOf } from "../emit/features.js";
import { isMessage, type LinkedNode, type LinkedPart } from "../link/linked.js";
import type { PromptCheck } from "./check.js";
import { checkPart, MEDIA_KINDS } from "./media.js";

type MediaPart = Extract<LinkedPart, { media: unknown }>;
type Refuse = (place: Place, problem: string, advice: string) => void;

/** The formats whose names are not simply the end of their media type. */
const FORMATS: Record<string, string[]> = {
  "image/jpeg": ["jpeg", "jpg"],
  "audio/mpeg": ["mp3"],
  "audio/mp4": ["m4a"],
  "audio/wave": ["wav"],
  "video/quicktime": ["mov"],
  "video/x-msvideo": ["avi"],
  "video/x-matroska": ["mkv"],
  "text/plain": ["txt"],
  "text/markdown": ["md", "markdown"],
  "application/msword": ["doc"],
  "application/vnd.openxmlformats-officedocument.wordprocessingml.document": ["docx"],
};

function formatsOf(mimeType: string): string[] {
  const plain = mimeType.toLowerCase().replace(/\s*;.*/, "");
  return Object.hasOwn(FORMATS, plain) ? (FORMATS[plain] ?? []) : [plain.replace(/^.*\/(?:x-)?/, "")];
}

/** Of the bytes that the pack holds. What a caller passes is known only to a render. */
const sizeOf = ({ source, template }: MediaPart): number =>
  source === "url"
    ? 0
    : template.reduce((sum, piece) => sum + (piece.kind === "text" ? piece.text.length * 0.75 : 0), 0);

function checkLimits(part: MediaPart, config: MediaConfig, refuse: Refuse): void {
  const { type, media, place } = part;
  const kind = MEDIA_KINDS.find((candidate) => candidate === type);
  if (!kind) return;
  if (!config.enabled || !config.supported_types?.includes(kind)) {
    refuse(place.at("type"), `This prompt takes no ${kind}.`, `Enable media, with ${kind} among its supported_types.`);
    return;
  }
  const { allowed_formats: allowed = [], max_size_mb: megabytes } = config[kind] ?? {};
  if (allowed.length > 0 && !formatsOf(media.mime_type).some((format) => allowed.some((name) => name === format))) {
    refuse(
      place.at("media", "mime_type"),
      `${quote(media.mime_type)} is no format that this prompt allows.`,
      `It allows ${listed(allowed)}.`,
    );
  }
  if (megabytes && sizeOf(part) > megabytes * 2 ** 20 + 2) {
    refuse(
      place.at("media"),
      `This ${kind} is larger than the prompt's limit of ${megabytes} MB.`,
      "Shrink it, or raise max_size_mb.",
    );
  }
  if (kind === "image" && config.image?.require_caption && !media.caption) {
    refuse(place.at("media"), "This image has no caption, and the prompt requires one.", "Add caption.");
  }
}

/** The part that a `{{media}}` adds, if the build knows its type. */
function partOfMarker(node: LinkedNode): MediaPart | undefined {
  if (node.kind !== "media" || (node.contentType && node.contentType.kind !== "literal")) return undefined;
  const url = node.url.kind === "literal" ? `${node.url.value}` : "";
  const { type, media } = mediaPart(url, node.contentType && `${node.contentType.value}`);
  if (!media || media.mime_type.endsWith("/*")) return undefined;
  return { type, media, source: "url", template: [], place: node.place };
}

/** The parts of a prompt's own messages must be well-formed, and within its media limits if it sets any. */
export const checkMessageMedia: PromptCheck = (prompt, { report }) => {
  const refuse: Refuse = (place, problem, advice) => report(mediaInvalid(place, { problem, advice }));
  for (const { spec, place } of [prompt.source, ...prompt.variants]) {
    spec.messages?.forEach((entry, message) => {
      const parts: ContentPart[] = "content" in entry && Array.isArray(entry.content) ? entry.content : [];
      for (const [index, part] of parts.entries())
        checkPart(part, place.at("messages", message, "content", index), report);
    });
  }
  const config = prompt.source.spec.media;
  if (!config) return;
  for (const part of nodesOf(prompt).flatMap((node) => partOfMarker(node) ?? []))
    checkLimits(part, config, (_field, problem, advice) => refuse(part.place, problem, advice));
  for (const { content } of allEntries(prompt).filter(isMessage)) {
    const parts = "parts" in content ? content.parts.filter((part) => "media" in part) : [];
    for (const part of parts) checkLimits(part, config, refuse);
    const most = config.image?.max_images_per_msg;
    const surplus = most ? parts.filter(({ type }) => type === "image")[most] : undefined;
    if (surplus)
      refuse(
        surplus.place,
        `This message has more images than the prompt's limit of ${most}.`,
        "Remove some, or raise max_images_per_msg.",
      );
  }
};
