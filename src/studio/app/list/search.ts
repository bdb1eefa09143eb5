import { computed, effect, signal } from "@preact/signals";
import { type Item, searchable, type TextHits } from "../../api.js";
import { report } from "../state/notices.js";
import { items, itemsById, open, project, revision, workspace } from "../state/session.js";

const KINDS = {
  prompt: "Prompts",
  fragment: "Fragments",
  tool: "Tools",
  pack: "Packs",
  file: "Files with problems",
} as const;

export const query = signal("");

const TYPING_MS = 150;

const terms = computed(() => searchable(query.value).match(/\S+/g) ?? []);

/** The items whose text has each term, as far as the workspace has answered. */
const textHits = signal<ReadonlyMap<string, TextHits | undefined>>(new Map());

effect(() => {
  const home = workspace.value;
  const asked = terms.value.filter((term) => !term.startsWith("uses:"));
  if (!home || revision.value === 0 || asked.length === 0) return;
  let isWanted = true;
  const ask = async (): Promise<void> => {
    const hits = await home.search(asked);
    if (isWanted) textHits.value = new Map(asked.map((term, at) => [term, hits[at]]));
  };
  const timer = setTimeout(() => ask().catch(report), TYPING_MS);
  return () => {
    isWanted = false;
    clearTimeout(timer);
  };
});

const hitOf = (term: string, { id }: Item): TextHits[string] | undefined => textHits.value.get(term)?.[id];

/** Opens an item, at the line that the search found if its name is not what matched. */
export function openFound(item: Item): void {
  const term = terms.value.find((each) => !searchable(item.name).includes(each) && hitOf(each, item));
  open(item, term ? hitOf(term, item) : undefined);
}

/** Below the usual folder of its kind. On a hub, it is the namespace. */
export function folderOf({ id, kind, files: [file = ""] }: Item): string {
  if (workspace.value?.hasNamespaces) return id.slice(0, id.lastIndexOf("/"));
  const usual = kind === "file" || kind === "pack" ? undefined : project.value?.folders[kind];
  const path = usual && file.startsWith(`${usual}/`) ? file.slice(usual.length + 1) : file;
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

const byName = new Intl.Collator("en", { numeric: true }).compare;

const index = computed(() =>
  items.value
    .map((item) => ({
      item,
      folder: folderOf(item),
      words: searchable([item.name, item.description, ...item.files].join("\n")),
    }))
    .sort((a, b) => byName(a.folder, b.folder) || byName(a.item.name, b.item.name)),
);

function matches(term: string, item: Item, words: string): boolean {
  if (!term.startsWith("uses:")) return words.includes(term) || hitOf(term, item) !== undefined;
  return item.uses.some((id) => `uses:${searchable(itemsById.value.get(id)?.name ?? "")}` === term);
}

/** The items that fit every word, by kind. Those whose names fit come first. `uses:tone` finds the users of `tone`. */
export const groups = computed(() => {
  const rank = ({ name }: Item): number => {
    const lower = searchable(name);
    return lower === terms.value.join(" ") ? 0 : terms.value.every((term) => lower.includes(term)) ? 1 : 2;
  };
  const found = index.value
    .filter(({ item, words }) => terms.value.every((term) => matches(term, item, words)))
    .map(({ item }) => ({ item, rank: rank(item) }))
    .sort((a, b) => a.rank - b.rank);
  return Object.entries(KINDS)
    .map(([kind, title]) => {
      const own = found.filter(({ item }) => item.kind === kind);
      return { title, items: own.map(({ item }) => item), rank: own[0]?.rank ?? 0 };
    })
    .filter((group) => group.items.length > 0)
    .sort((a, b) => a.rank - b.rank);
});

export const found = computed(() => groups.value.flatMap((group) => group.items));
