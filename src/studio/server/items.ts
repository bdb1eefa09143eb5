import type { PackBuild } from "../../compiler/compile.js";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { isError } from "../../compiler/diagnostics/finding.js";
import type { Entry, FragmentSource } from "../../compiler/formats/entries.js";
import { fileOf } from "../../compiler/formats/entries.js";
import { referencesOf } from "../../compiler/link/references.js";
import type { Sources } from "../../compiler/project/sources.js";
import { needsOf } from "../../hub/needs.js";
import type { Item } from "../api.js";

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

function lineOf({ namePlace }: Entry): number {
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

/** Everything in a project, with who uses what. `files` are its source files, and `diagnostics` name them in the same way. */
export function itemsOf(build: PackBuild, files: string[], diagnostics: Diagnostic[]): Item[] {
  const { sources } = build;
  const entries = entriesOf(sources, inlinedFragments(build));
  const ids = new Map(Array.from(entries, ([id, entry]) => [entry, id]));
  const inlined = new Map(build.prompts.map(({ source, state }) => [source, state.inlined]));
  const sharing = new Map<string, number>();
  for (const entry of ids.keys()) sharing.set(fileOf(entry), (sharing.get(fileOf(entry)) ?? 0) + 1);

  const usedBy = (entry: Entry): Entry[] => {
    if (entry.kind === "tool") return [];
    if (entry.kind === "fragment")
      return needsOf([entry], fileOf(entry), sources).flatMap(({ local }) => local.map(({ fragment }) => fragment));
    return [
      ...(inlined.get(entry) ?? []),
      ...(entry.spec.allowed_tools ?? []).flatMap((name) => sources.toolNamed(name) ?? []),
    ];
  };
  const blank = { uses: [], usedBy: [], errors: 0, warnings: 0 };
  const items = Array.from(entries, ([id, entry]): Item => {
    const variants = entry.kind === "prompt" ? (sources.variants.get(entry.name) ?? []) : [];
    return {
      ...blank,
      id,
      kind: entry.kind,
      name: entry.name,
      description: entry.spec.description,
      files: [...new Set([entry, ...variants].map(fileOf))],
      line: sharing.get(fileOf(entry)) === 1 ? undefined : lineOf(entry),
      uses: [...new Set(usedBy(entry).flatMap((used) => ids.get(used) ?? []))],
      usedBy: [],
    };
  });
  const listed = new Set(items.flatMap((item) => item.files));
  const faulty = new Set(diagnostics.map(({ file }) => file));
  for (const file of files)
    if (!listed.has(file) && faulty.has(file))
      items.push({ ...blank, id: `file:${file}`, kind: "file", name: file, files: [file] });

  const byId = new Map(items.map((item) => [item.id, item]));
  for (const item of items) {
    for (const id of item.uses) byId.get(id)?.usedBy.push(item.id);
    for (const diagnostic of item.files.some((file) => faulty.has(file)) ? diagnostics : []) {
      if (item.files.includes(diagnostic.file ?? "")) item[isError(diagnostic) ? "errors" : "warnings"]++;
    }
  }
  return items;
}
