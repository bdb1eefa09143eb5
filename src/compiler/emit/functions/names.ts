import { RESERVED_WORDS } from "../../../template/backends/module/names.js";

/** What a standalone module exports beside its prompts. */
const STANDALONE_EXPORTS = [
  "parseOutput",
  "parseToolCall",
  "toAISDK",
  "toAnthropic",
  "toGemini",
  "toLangChain",
  "toOpenAI",
  "toOpenAIResponses",
];

/** A module that exports `then` would pass for a promise in `await import()`. The rest are what its code reads. */
const TAKEN = new Set([...RESERVED_WORDS, ...STANDALONE_EXPORTS, "then", "pp", "dialects"]);

/** The name of a prompt's function: its task type in camelCase, with "prompt" added where that cannot be declared. */
export function exportName(taskType: string): string {
  const words = taskType.normalize("NFC").match(/(?:(?![_\p{Cf}])\p{ID_Continue})+/gu) ?? [];
  const joined = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
  if (!/^\p{ID_Start}/u.test(joined)) return `prompt${joined}`;
  const name = joined.replace(/^\p{Lu}+(?!\p{Ll})|^./u, (start) => start.toLowerCase());
  return TAKEN.has(name) ? `${name}Prompt` : name;
}

/** The task types by the name of their function. A name with several is a collision. */
export function byExportName(taskTypes: string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const taskType of taskTypes) {
    const name = exportName(taskType);
    groups.set(name, [...(groups.get(name) ?? []), taskType]);
  }
  return groups;
}

export interface NamedPrompt {
  taskType: string;
  name: string;
}

/** Prompts whose names collide are left out, so that no import gets the wrong one. */
export const namedPrompts = (taskTypes: string[]): NamedPrompt[] =>
  [...byExportName(taskTypes)].flatMap(([name, [taskType, other]]) =>
    taskType === undefined || other !== undefined ? [] : { taskType, name },
  );

/** Hands out file names that differ in more than case, and that Windows allows. */
export function fileNamer(): (name: string) => string {
  const taken = new Set(["index"]);
  return (name) => {
    let stem = name;
    for (let count = 2; taken.has(stem.toLowerCase()) || /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(stem); count++)
      stem = `${name}-${count}`;
    taken.add(stem.toLowerCase());
    return stem;
  };
}
