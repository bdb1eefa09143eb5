import { posix } from "node:path";
import type { ContentPart, MediaConfig } from "../../format/index.js";
import { normalPath } from "../../support/files.js";
import { quote, suggest } from "../../support/wording.js";
import { mediaInvalid } from "../diagnostics/catalogue/manifests.js";
import { assetMissing } from "../diagnostics/catalogue/references.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { PromptCheck } from "./check.js";

export const MEDIA_KINDS = ["image", "audio", "video", "document"] as const;

/** A text part has text alone, and a media part has exactly one source. */
export function checkPart({ type, text, media }: ContentPart, place: Place, report: Report): void {
  const refuse = (at: Place, problem: string, advice: string): void => report(mediaInvalid(at, { problem, advice }));
  const kinds = ["text", ...MEDIA_KINDS];
  if (!kinds.includes(type)) {
    refuse(place.at("type"), `There is no part of type ${quote(type)}.`, suggest(type, kinds));
  } else if (type === "text") {
    if (!text || media) refuse(place, "A text part has text, and nothing else.", "Put media in a part of its own.");
  } else if (!media || text !== undefined) {
    refuse(
      place,
      `A part of type ${type} has media, and no text.`,
      "Put text in a part of its own, or in the media's caption.",
    );
  } else if ([media.file_path, media.url, media.base64].filter((source) => source !== undefined).length !== 1) {
    refuse(place.at("media"), "Media needs exactly one source.", "Give it one of file_path, url and base64.");
  }
}

/** RFC 3986, which the pack format asks for, is stricter than the URLs that browsers take. */
const isUri = (text: string): boolean =>
  URL.canParse(text) && /^(?:[\w\-.~:/?#@!$&'()*+,;=]|%[\da-f]{2})+$/i.test(text);

/** What can be checked without files. */
export function checkMediaConfig(config: MediaConfig, place: Place, report: Report): void {
  const { enabled, supported_types: supported = [], examples = [] } = config;
  if (enabled && supported.length === 0) {
    const advice = "Add supported_types, such as [image].";
    report(mediaInvalid(place.key(), { problem: "Media is enabled, but no type is supported.", advice }));
  }
  supported.forEach((type, index) => {
    if (type === "text" || MEDIA_KINDS.some((kind) => kind === type)) return;
    const facts = { problem: `There is no media type ${quote(type)}.`, advice: suggest(type, MEDIA_KINDS) };
    report(mediaInvalid(place.at("supported_types", index), facts));
  });
  examples.forEach(({ parts }, example) => {
    parts.forEach((part, index) => {
      const at = place.at("examples", example, "parts", index);
      checkPart(part, at, report);
      if (part.media?.url === undefined || isUri(part.media.url)) return;
      const advice = "Write it in full, with spaces and accents percent-encoded, or use file_path.";
      report(mediaInvalid(at.at("media", "url"), { problem: `${quote(part.media.url)} is no URL.`, advice }));
    });
  });
}

export const checkMedia: PromptCheck = ({ source: { spec, place } }, { library, report }) => {
  if (!spec.media) return;
  checkMediaConfig(spec.media, place.at("media"), report);
  spec.media.examples?.forEach(({ parts }, example) => {
    parts.forEach(({ media }, index) => {
      const path = media?.file_path;
      // Other tools resolve the path from the project's root.
      if (
        path === undefined ||
        [posix.dirname(place.source.file), "."].some((from) => library.exists(normalPath(from, path)))
      )
        return;
      report(
        assetMissing(place.at("media", "examples", example, "parts", index, "media", "file_path"), {
          what: "example file",
          path,
        }),
      );
    });
  });
};
