import type { Draft, SourceFiles, VersionSummary } from "../../../../client/api.js";
import { FORMATS_FILE, SCHEMAS_FILE, SOURCE_FORMATS } from "../../../../format/source-formats.js";
import { parseJson } from "../../../../runtime/objects.js";
import { own, print } from "../../../../runtime/values.js";
import type { Item } from "../../../api.js";

export const refOf = ({ namespace, name }: { namespace: string; name: string }): string => `${namespace}/${name}`;

export const byline = (author: string | undefined, time: string): string =>
  [author, new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })]
    .filter(Boolean)
    .join(" · ");

/** Neither a reference nor a hub's file has a colon. */
export const pathOf = (ref: string, file: string): string => `${ref}:${file}`;

export function splitPath(path: string): { ref: string; file: string } {
  const colon = path.indexOf(":");
  return { ref: path.slice(0, colon), file: path.slice(colon + 1) };
}

export const textsOf = (files: SourceFiles = {}): [string, string][] =>
  Object.entries(files).filter((entry): entry is [string, string] => typeof entry[1] === "string");

/** The format that a project named for one of the files when it published them. The hub reports a wrong one. */
export function formatNamedIn(files: SourceFiles | undefined, file: string): string | undefined {
  const named = own(own(parseJson(print(own(files, FORMATS_FILE))), "formats"), file);
  return SOURCE_FORMATS.find((known) => known === named);
}

/** Those that the files' own blocks name. A hub does not list a draft's. */
export const environmentsIn = (files?: SourceFiles): string[] =>
  textsOf(files)
    .flatMap(([, text]) => [...text.matchAll(/^[ \t]*#ECP-(?:IF|NOT)-ENV[ \t]+(.+)/gm)])
    .flatMap(([, names = ""]) => names.split(",").map((name) => name.trim()))
    .filter((name) => /^[\w.-]+$/.test(name));

/** The item's own file first, then its variants, then the fragments and tools that travel with it. */
function inOrder(files: SourceFiles | undefined, name: string, variants: Record<string, string>): string[] {
  const rank = ([file, text]: [string, string]): number =>
    (file === FORMATS_FILE || file === SCHEMAS_FILE ? 8 : 0) +
    (/(?:^|\/)(?:fragments|tools)\/|\.txt$/.test(file) ? 4 : 0) +
    (Object.hasOwn(variants, file) || /^\s*"?variant"?\s*:/m.test(text) ? 2 : 0) +
    (file.split("/").at(-1)?.startsWith(`${name}.`) ? 0 : 1);
  return textsOf(files)
    .sort((a, b) => rank(a) - rank(b))
    .map(([file]) => file);
}

export function hubItems(
  versions: VersionSummary[],
  drafts: Omit<Draft, "files">[],
  contentOf: (ref: string) => { files?: SourceFiles; variants?: Record<string, string> },
): Item[] {
  const latest = new Map(versions.map((version) => [refOf(version), version]));
  const drafted = new Map(drafts.map((draft) => [refOf(draft), draft]));
  const items = new Map<string, Item>();
  const all = new Map<string, VersionSummary | (typeof drafts)[number]>([...latest, ...drafted]);
  const counts = new Map<string, number>();
  for (const { name } of all.values()) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const [id, { kind, namespace, name }] of all) {
    const version = latest.get(id);
    const status = [namespace, drafted.has(id) && "Draft", version?.version, version?.description];
    const { files, variants = {} } = contentOf(id);
    items.set(id, {
      id,
      name: counts.get(name) === 1 ? name : id,
      kind,
      description: status.filter(Boolean).join(" · "),
      files: inOrder(files, name, variants).map((file) => pathOf(id, file)),
      variants: Object.fromEntries(Object.entries(variants).map(([file, model]) => [pathOf(id, file), model])),
      uses: [...new Set(version?.imports.map(refOf))].filter((used) => latest.has(used)),
      usedBy: [],
      errors: 0,
      warnings: 0,
    });
  }
  for (const item of items.values()) for (const used of item.uses) items.get(used)?.usedBy.push(item.id);
  return [...items.values()].sort((a, b) => a.name.localeCompare(b.name));
}
