import type { Diagnostic } from "../../compiler/index.js";
import { fileOf, isError, lineOf, type PackSnapshot } from "../../compiler/service.js";
import { unlessEmpty } from "../../runtime/objects.js";
import type { Item } from "../api.js";

/** Everything in a project, with who uses what. `files` are its source files, and `diagnostics` name them in the same way. */
export function itemsOf(snapshot: PackSnapshot, files: string[], diagnostics: Diagnostic[]): Item[] {
  const entries = snapshot.entries();
  const ids = new Map(Array.from(entries, ([id, entry]) => [entry, id]));
  const sharing = new Map<string, number>();
  for (const entry of ids.keys()) sharing.set(fileOf(entry), (sharing.get(fileOf(entry)) ?? 0) + 1);

  const blank = { uses: [], usedBy: [], errors: 0, warnings: 0 };
  const items = Array.from(entries, ([id, entry]): Item => {
    return {
      ...blank,
      id,
      kind: entry.kind,
      name: entry.name,
      description: entry.spec.description,
      files: snapshot.filesOf(entry),
      variants: unlessEmpty(snapshot.variantsOf(entry)),
      format: entry.kind === "prompt" ? entry.format?.name : undefined,
      line: sharing.get(fileOf(entry)) === 1 ? undefined : lineOf(entry),
      uses: [...new Set(snapshot.uses(entry).flatMap((used) => ids.get(used) ?? []))],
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
