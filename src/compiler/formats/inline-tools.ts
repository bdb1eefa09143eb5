import { isDeepStrictEqual } from "node:util";
import { own } from "../../runtime/values.js";
import { type Entry, fileOf, type PromptSource, type ToolSource } from "./entries.js";

/* A tool that a prompt's file defines belongs to that prompt, so two files may each have their own `get_weather`. */

/** Whether a model would see no difference. */
export const isSameTool = ({ spec: one }: ToolSource, { spec: other }: ToolSource): boolean =>
  one.description === other.description && isDeepStrictEqual(one.input_schema, other.input_schema);

/** Where the pack's `tools` holds it. */
export const keyOfTool = ({ key, name }: ToolSource): string => key ?? name;

/** The keys of the tools that a prompt allows. */
export const toolKeysOf = ({ spec, toolKeys }: PromptSource): string[] =>
  (spec.allowed_tools ?? []).map((name) => own(toolKeys, name) ?? name);

/** A manifest keeps its name. Without one, inline tools share theirs only if they are all the same. */
function needsOwnKey(tool: ToolSource, namesakes: ToolSource[]): boolean {
  const manifest = namesakes.find(({ isInline }) => !isInline);
  return (manifest ? [manifest] : namesakes).some((other) => !isSameTool(tool, other));
}

/** Gives each inline tool that differs from another of its name a key of its own, such as `get_weather__agent`. */
export function withToolKeys(entries: Entry[]): Entry[] {
  const tools = entries.filter((entry) => entry.kind === "tool");
  if (!tools.some(({ isInline }) => isInline)) return entries;
  const taken = new Set(tools.map(({ name }) => name));
  const changed = new Map<Entry, Entry>();
  for (const prompt of entries.filter((entry) => entry.kind === "prompt")) {
    const keys = new Map<string, string>();
    for (const tool of tools.filter((one) => one.isInline && fileOf(one) === fileOf(prompt))) {
      const namesakes = tools.filter(({ name }) => name === tool.name);
      if (!needsOwnKey(tool, namesakes)) continue;
      // Two tools of one name in one file get one key, and so are reported.
      const key = keys.get(tool.name) ?? freeKey(`${tool.name}__${prompt.name.replace(/\W+/g, "_")}`, taken);
      keys.set(tool.name, key);
      taken.add(key);
      changed.set(tool, { ...tool, key });
    }
    if (keys.size > 0) changed.set(prompt, { ...prompt, toolKeys: Object.fromEntries(keys) });
  }
  return entries.map((entry) => changed.get(entry) ?? entry);
}

function freeKey(wanted: string, taken: Set<string>): string {
  let key = wanted;
  for (let number = 2; taken.has(key); number++) key = `${wanted}_${number}`;
  return key;
}
