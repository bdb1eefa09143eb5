import { posix } from "node:path";
import { type Entry, fileOf, type PromptSource, stemOf } from "../formats/entries.js";

/** Such a name says only that this is its folder's main file. */
const MAIN_FILE = /^(?:system|index|main|prompt|skprompt|template|skill|agents?|instructions?|claude|gemini)$/i;

const isNamedByFile = (prompt: PromptSource): boolean =>
  prompt.name === stemOf(fileOf(prompt)) &&
  !(prompt.namesItself ?? prompt.metadata.name !== undefined) &&
  prompt.spec.task_type === undefined;

const folderOf = (entry: Entry): string => posix.dirname(fileOf(entry));

/** The steps of each folder below the deepest one that they share. */
function distinctSteps(folders: string[]): string[][] {
  const paths = folders.map((folder) => folder.split("/").filter((step) => !/^\.{0,2}$/.test(step)));
  const [first = []] = paths;
  const parting = first.findIndex((step, depth) => paths.some((steps) => steps[depth] !== step));
  return paths.map((steps) => steps.slice(parting < 0 ? first.length : parting));
}

/** A rebuild keeps what it made of a prompt only if it gets the same object. */
const renamed = new WeakMap<PromptSource, PromptSource>();

function withName(prompt: PromptSource, name: string): PromptSource {
  const last = renamed.get(prompt);
  const result = last?.name === name ? last : { ...prompt, name, nameInFile: prompt.name };
  renamed.set(prompt, result);
  return result;
}

/**
 * Files of one name in several folders would give prompts of one name. So `sum/system.md` beside `tr/system.md`
 * becomes `sum`, and `sum/review.md` beside `tr/review.md` becomes `sum/review`.
 */
export function withFolderNames(entries: Entry[]): Entry[] {
  const foldersByName = new Map<string, Set<string>>();
  for (const entry of entries) {
    if (entry.kind !== "prompt" || entry.variant !== undefined || !isNamedByFile(entry)) continue;
    foldersByName.set(entry.name, (foldersByName.get(entry.name) ?? new Set<string>()).add(folderOf(entry)));
  }
  const names = new Map<string, string>();
  const taken = new Set(entries.flatMap(({ kind, name }) => (kind === "prompt" ? name : [])));
  for (const [name, shared] of foldersByName) {
    if (shared.size < 2) continue;
    const folders = [...shared];
    for (const [index, steps] of distinctSteps(folders).entries()) {
      if (steps.length === 0) continue;
      const way = steps.join("/").normalize("NFC");
      const chosen = MAIN_FILE.test(name) && !taken.has(way) ? way : `${way}/${name}`;
      taken.add(chosen);
      names.set(`${folders[index]}/${name}`, chosen);
    }
  }
  if (names.size === 0) return entries;
  return entries.map((entry) => {
    // A variant follows the prompt beside it.
    if (entry.kind !== "prompt" || (entry.variant === undefined && !isNamedByFile(entry))) return entry;
    const name = names.get(`${folderOf(entry)}/${entry.name}`);
    return name === undefined ? entry : withName(entry, name);
  });
}
