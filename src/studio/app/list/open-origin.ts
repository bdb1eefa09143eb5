import type { Stretch } from "../../../template/stretches.js";
import type { Item } from "../../api.js";
import { openDocument } from "../state/documents.js";
import { notify } from "../state/notices.js";
import { item, items, open, path, workspace } from "../state/session.js";

function fragmentNamed(name: string, user: Item): Item | undefined {
  // On a hub, the id ends in the name, which has dots for slashes.
  const named = items.value.filter(
    (each) =>
      each.kind === "fragment" && (each.name === name || `/${each.id}`.endsWith(`/${name.replaceAll("/", ".")}`)),
  );
  return named.find(({ id }) => user.uses.includes(id)) ?? named[0];
}

const offsetOfWord = (text: string, word: string): number =>
  text.search(new RegExp(`(?<![\\w-])${word.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}(?![\\w-])`));

/** Opens the source of a stretch of the preview: a fragment's file, a variable's first mention, or the words themselves. */
export async function openOrigin({ text, origin }: Stretch): Promise<void> {
  const home = workspace.value;
  const shown = item.value;
  if (!home || !shown) return;
  const target = origin.kind === "fragment" ? fragmentNamed(origin.name, shown) : shown;
  if (!target) return notify("This fragment is imported, so its source is not here.", "warning");
  const words = origin.kind === "value" ? "" : (text.trim().split("\n")[0] ?? "");
  const name = origin.kind === "value" || origin.kind === "section" ? origin.name.split(/[.[]/)[0] : undefined;
  for (const file of new Set([...target.files.filter((each) => each === path.value), ...target.files])) {
    const source = (await openDocument(home, file)).text.value;
    const offset = [words ? source.indexOf(words) : -1, name ? offsetOfWord(source, name) : -1].find((at) => at >= 0);
    if (offset === undefined) continue;
    const before = source.slice(0, offset);
    return open(target, { path: file, line: before.split("\n").length, column: offset - before.lastIndexOf("\n") });
  }
  if (target !== shown) open(target);
}
