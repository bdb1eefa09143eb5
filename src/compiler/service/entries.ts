import type { PackBuild } from "../compile.js";
import { type Entry, type FragmentSource, fileOf } from "../formats/entries.js";
import { referencesOf } from "../link/references.js";
import type { Sources } from "../project/sources.js";

/** Fragments may share a name, if their versions differ. */
const idOf = (entry: Entry): string =>
  entry.kind === "fragment" ? `fragment:${entry.name}:${fileOf(entry)}` : `${entry.kind}:${entry.name}`;

export function entriesOf(sources: Sources, extra: Iterable<FragmentSource> = []): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (const entry of new Set([
    ...sources.prompts.values(),
    ...sources.fragments.all,
    ...extra,
    ...sources.tools.values(),
  ])) {
    const id = idOf(entry);
    entries.set(entries.has(id) && entry.kind === "fragment" ? `${id}:${entry.spec.version}` : id, entry);
  }
  return entries;
}

/** The project's own fragments that a prompt finds outside the included folders. */
export const inlinedFragments = ({ prompts }: PackBuild): FragmentSource[] =>
  prompts.flatMap(({ state }) => [...state.inlined].filter(({ pins }) => !pins));

/** The line of its name, from 1. */
export function lineOf({ namePlace }: Entry): number {
  const { source } = namePlace;
  return source.text.slice(0, source.locate(namePlace).start).split("\n").length;
}

const environmentsByEntry = new WeakMap<Entry, string[]>();

export function environmentsOf(sources: Sources): string[] {
  const entries = [...sources.prompts.values(), ...[...sources.variants.values()].flat(), ...sources.fragments.all];
  const names = entries.flatMap((entry) => {
    const known =
      environmentsByEntry.get(entry) ??
      (entry.namePlace.source.text.includes("#ECP-") ? referencesOf([entry]).environments : []);
    environmentsByEntry.set(entry, known);
    return known;
  });
  return [...new Set(names)].filter((name) => !name.includes("*")).sort();
}
