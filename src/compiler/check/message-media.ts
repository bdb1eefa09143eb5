import type { ContentPart, MediaConfig } from "../../format/index.js";
import { mediaPart } from "../../runtime/media.js";
import { listed, quote } from "../../support/wording.js";
import type { Expression, MediaNode } from "../../template/tree.js";
import { allNodes } from "../../template/walk.js";
import { mediaInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Place } from "../diagnostics/place.js";
import { allEntries } from "../emit/features.js";
import { isMessage, type LinkedPart, templatesOf } from "../link/linked.js";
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

const takes = (config: MediaConfig, kind: string): boolean =>
  config.enabled === true && (config.supported_types ?? []).some((supported) => supported === kind);

const refuseKind = (kind: string, place: Place, refuse: Refuse): void =>
  refuse(place, `This prompt takes no ${kind}.`, `Enable media, with ${kind} among its supported_types.`);

function checkFormat(mimeType: string, allowed: readonly string[], place: Place, refuse: Refuse): void {
  if (allowed.length === 0 || formatsOf(mimeType).some((format) => allowed.includes(format))) return;
  refuse(place, `${quote(mimeType)} is no format that this prompt allows.`, `It allows ${listed([...allowed])}.`);
}

const literalText = (expression: Expression | undefined): string | undefined =>
  expression?.kind === "literal" ? `${expression.value ?? ""}` : undefined;

/** The part that a `{{media}}` tag gives, if its type is known before a render. */
function knownPart({ url, contentType }: MediaNode): ReturnType<typeof mediaPart> | undefined {
  const address = literalText(url);
  const mimeType = literalText(contentType);
  return mimeType || (address && !contentType) ? mediaPart(address ?? "", mimeType) : undefined;
}

function checkTag(tag: MediaNode & { place: Place }, config: MediaConfig, refuse: Refuse): void {
  const part = knownPart(tag);
  const kind = MEDIA_KINDS.find((candidate) => candidate === part?.type);
  const mimeType = part?.media?.mime_type;
  if (!kind) {
    if (MEDIA_KINDS.some((candidate) => takes(config, candidate))) return;
    refuse(tag.place, "This prompt takes no media.", "Enable media, and list its supported_types.");
  } else if (!takes(config, kind)) {
    refuseKind(kind, tag.place, refuse);
  } else if (mimeType && !mimeType.endsWith("/*")) {
    checkFormat(mimeType, config[kind]?.allowed_formats ?? [], tag.place, refuse);
  }
}

function checkLimits(part: MediaPart, config: MediaConfig, refuse: Refuse): void {
  const { type, media, place } = part;
  const kind = MEDIA_KINDS.find((candidate) => candidate === type);
  if (!kind) return;
  if (!takes(config, kind)) {
    refuseKind(kind, place.at("type"), refuse);
    return;
  }
  const { allowed_formats: allowed = [], max_size_mb: megabytes } = config[kind] ?? {};
  checkFormat(media.mime_type, allowed, place.at("media", "mime_type"), refuse);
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
  for (const message of allEntries(prompt).filter(isMessage)) {
    const nodes = templatesOf(message).flatMap((template) => (Array.isArray(template) ? allNodes(template) : []));
    for (const node of nodes) if (node.kind === "media") checkTag(node, config, refuse);
    const { content } = message;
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
