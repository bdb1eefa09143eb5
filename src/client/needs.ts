import type { Pack } from "../format/index.js";
import { PromptPackError } from "../runtime/error.js";
import type { RegistryOptions } from "../runtime/options.js";
import { extensionOf } from "../runtime/pack.js";
import { isRecord, own } from "../runtime/values.js";

/** A template that stays in a dialect is `{ dialect, source }`, wherever it stands. */
export function dialectsIn(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(dialectsIn);
  if (!isRecord(value)) return [];
  if (typeof value.dialect === "string" && typeof value.source === "string") return [value.dialect];
  return Object.values(value).flatMap(dialectsIn);
}

/** Throws if a prompt that these dialects can render from `before` needs another in `next`. */
export function checkStillRenders(before: Pack, next: Pack, dialects: RegistryOptions["dialects"]): void {
  const lacking = (pack: Pack, prompt: string): string | undefined =>
    dialectsIn(own(extensionOf(pack)?.prompts, prompt)).find((dialect) => !own(dialects, dialect));
  for (const prompt of Object.keys(before.prompts)) {
    const dialect = lacking(next, prompt);
    if (dialect === undefined || lacking(before, prompt) !== undefined) continue;
    const message = `The hub's version of "${prompt}" is written in ${dialect}. Pass dialects from "promptpack/dialects".`;
    throw new PromptPackError("dialect-missing", message, { prompt });
  }
}
