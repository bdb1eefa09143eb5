import type { Pack, PackPrompt, PromptExtension } from "../format/index.js";
import type { PromptSettings } from "./assembled-prompt.js";
import { frozenCopy, own } from "./values.js";

/** A prompt with everything that its pack says about it. */
export interface PromptRecord {
  taskType: string;
  pack: Pack;
  prompt: PackPrompt;
  /** Only our own packs have one. */
  extension: PromptExtension | undefined;
}

type WithoutNulls<T> = { [Key in keyof T]: Exclude<T[Key], null> };

export const withoutNulls = <T extends object>(fields: T): WithoutNulls<T> =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null)) as WithoutNulls<T>;

/** All that no value changes in a prompt's result, under the override with this key or under none. */
export function settingsOf(
  { taskType, pack, prompt, extension }: PromptRecord,
  key: string | undefined,
  strict?: boolean,
): PromptSettings {
  const toolKeys = prompt.tools ?? [];
  const changes = { ...own(prompt.model_overrides, key)?.parameters, ...own(extension?.overrides, key)?.parameters };
  return frozenCopy({
    taskType,
    version: prompt.version,
    hash: extension?.hash,
    allowedTools: toolKeys.map((toolKey) => own(pack.tools, toolKey)?.name ?? toolKey),
    tools: toolKeys.flatMap((toolKey) => own(pack.tools, toolKey) ?? []),
    toolPolicy: extension?.tool_policy ?? prompt.tool_policy,
    parameters: withoutNulls({ ...prompt.parameters, ...extension?.parameters, ...changes }),
    generation: extension?.generation && withoutNulls({ ...extension.generation, ...changes }),
    validators: prompt.validators ?? [],
    media: prompt.media,
    outputSchema: extension?.output_schema,
    override: key,
    overrideKeys: strict ? Object.keys(prompt.model_overrides ?? {}) : undefined,
  });
}
