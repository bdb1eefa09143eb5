import type { PromptExtension } from "../../../format/index.js";
import { extensionOf } from "../../../runtime/pack.js";
import type { PromptRecord } from "../../../runtime/settings.js";

/**
 * Keeps what is printed for each prompt. In watch mode, a prompt that an edit does not touch has the same extension in
 * the next pack, and that covers its tools. The pack's format is printed too, and another prompt can raise it.
 */
export function rememberedByPrompt<Options extends unknown[], Printed>(
  print: (record: PromptRecord, ...options: Options) => Printed,
): typeof print {
  const known = new WeakMap<PromptExtension, { key: string; printed: Printed }>();
  return (record, ...options) => {
    const { extension, pack } = record;
    if (!extension?.hash) return print(record, ...options);
    const key = `${extensionOf(pack)?.format},${options}`;
    let entry = known.get(extension);
    if (entry?.key !== key) {
      entry = { key, printed: print(record, ...options) };
      known.set(extension, entry);
    }
    return entry.printed;
  };
}
