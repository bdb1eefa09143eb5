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

function grouped(tools: ToolSource[], keyOf: (tool: ToolSource) => string): Map<string, ToolSource[]> {
  const groups = new Map<string, ToolSource[]>();
  for (const tool of tools) if (!groups.get(keyOf(tool))?.push(tool)) groups.set(keyOf(tool), [tool]);
  return groups;
}

/** Those among the tools of one name that cannot keep it. A manifest does, and inline tools only if all are the same. */
function needingKeys(namesakes: ToolSource[]): ToolSource[] {
  const inline = namesakes.filter(({ isInline }) => isInline);
  const manifest = namesakes.find(({ isInline }) => !isInline);
  if (manifest) return inline.filter((tool) => !isSameTool(tool, manifest));
  return inline.every((tool) => isSameTool(tool, inline[0] ?? tool)) ? [] : inline;
}

/** Gives each inline tool that differs from another of its name a key of its own, such as `get_weather__agent`. */
export function withToolKeys(entries: Entry[]): Entry[] {
  const tools = entries.filter((entry) => entry.kind === "tool");
  const byName = grouped(tools, ({ name }) => name);
  const byFile = grouped([...byName.values()].flatMap(needingKeys), fileOf);
  if (byFile.size === 0) return entries;
  const taken = new Set(byName.keys());
  const changed = new Map<Entry, Entry>();
  for (const prompt of entries.filter((entry) => entry.kind === "prompt")) {
    const keys = new Map<string, string>();
    for (const tool of byFile.get(fileOf(prompt)) ?? []) {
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
