import { promptSpec } from "../../format/generated/validate-sources.js";
import type { AudioConfig, ImageConfig, MediaConfig, PromptSpec, VideoConfig } from "../../format/index.js";
import { checkMediaConfig } from "../check/media.js";
import { conform } from "../data/shape.js";
import { objectDocument } from "../data/yaml.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";

export const supportsMediaType = (config: MediaConfig | undefined, mediaType: string): boolean =>
  !!config?.enabled && !!config.supported_types?.includes(mediaType);

export const getImageConfig = (config: MediaConfig | undefined): ImageConfig | undefined =>
  supportsMediaType(config, "image") ? config?.image : undefined;

export const getAudioConfig = (config: MediaConfig | undefined): AudioConfig | undefined =>
  supportsMediaType(config, "audio") ? config?.audio : undefined;

export const getVideoConfig = (config: MediaConfig | undefined): VideoConfig | undefined =>
  supportsMediaType(config, "video") ? config?.video : undefined;

/** Throws a `CompileError` with each fault that a build would find. It does not look for the examples' files. */
export function validateMediaConfig(config: MediaConfig | undefined): void {
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const document = objectDocument("media", { media: config });
  const spec = conform<PromptSpec>(promptSpec, document, report);
  if (spec?.value.media) checkMediaConfig(spec.value.media, document.place.at("media"), report);
  throwErrors(findings);
}
