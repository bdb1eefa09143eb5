import type { Pack, PackExtension } from "../format/index.js";
import { PromptPackError } from "./error.js";
import { isRecord, own } from "./values.js";

/** The highest version of `metadata["x-promptpack"]` that this release reads. A pack gets the lowest that holds it. */
export const FORMAT = 2;

export const extensionOf = (pack: Pack): PackExtension | undefined => pack.metadata?.["x-promptpack"];

/** Tells a pack from other JSON. A prompt is read when it is first used, and `promptpack validate` checks it all. */
export function assertPack(value: unknown, name = "The pack"): asserts value is Pack {
  const prompts = own(value, "prompts");
  const invalid = (reason: string) => new PromptPackError("pack-invalid", `${name} is not a prompt pack: ${reason}.`);
  if (!isRecord(prompts)) throw invalid('it has no "prompts" object');
  const format = extensionOf(value as Pack)?.format ?? FORMAT;
  if (format > FORMAT) {
    throw new PromptPackError(
      "pack-too-new",
      `${name} has format ${format}, newer than ${FORMAT}. Upgrade promptpack.`,
    );
  }
  for (const taskType of Object.keys(prompts)) {
    if (typeof own(prompts[taskType], "system_template") !== "string") {
      throw invalid(`prompt "${taskType}" has no system_template`);
    }
  }
}
