import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { messageOf } from "../../../runtime/error.js";
import type { Item } from "../../api.js";
import { isUnauthorized } from "../api.js";
import type { Workspace } from "../workspace.js";
import { recompile, subject } from "./compiled.js";
import { currentDocument, openDocument, saves, unsaved } from "./documents.js";
import { coalesced } from "./latest.js";
import { carryOver, hasUnkeptEdit } from "./memory.js";
import {
  isLocked,
  item,
  items,
  itemsById,
  listing,
  open,
  openedKey,
  orphans,
  path,
  place,
  revision,
  workspace,
} from "./session.js";

const RETRY_MS = 2000;

/** Why the workspace cannot be listed or followed. */
export const outage = signal<string>();

/** A name that is changed in the file's text takes the item's values and runs along. */
function followRename(known: ReadonlyMap<string, Item>): void {
  const opened = place.value;
  const now = item.value;
  if (!opened || !now || now.id === opened.id || now.kind === "file" || known.has(now.id)) return;
  const oldKey = openedKey.value;
  place.value = { id: now.id, path: opened.path, openedAs: opened.openedAs ?? opened.id };
  carryOver(oldKey, openedKey.value);
}

/** Reads the list and the open files again, and compiles. Call it after changing a workspace by other means. */
export const refresh = coalesced(async () => {
  const home = workspace.peek();
  if (!home) return;
  try {
    const next = await home.list();
    if (home !== workspace.value) return;
    batch(() => {
      const known = itemsById.value;
      listing.value = next;
      followRename(known);
      outage.value = undefined;
      revision.value++;
      const first = items.value.find(({ kind }) => kind === "prompt") ?? items.value[0];
      if (!place.value && first) open(first);
    });
  } catch (error) {
    if (isUnauthorized(error)) isLocked.value = true;
    else if (home === workspace.value) outage.value = messageOf(error);
    return;
  }
  await Promise.all([currentDocument.value, ...unsaved.value].map((document) => document?.reload()));
});

async function follow(home: Workspace, signal: AbortSignal): Promise<void> {
  if (!home.changes) return refresh();
  while (!signal.aborted) {
    try {
      for await (const _ of home.changes(signal)) void refresh();
    } catch (error) {
      // The list's own error says more than a broken stream's.
      if (!signal.aborted) await refresh().then(() => (outage.value ??= messageOf(error)));
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

const listedFiles = computed(() => listing.value && new Set(listing.value.items.flatMap(({ files }) => files)));

function keepOrphans(): void {
  const lost = unsaved.value.map((document) => document.path).filter((file) => listedFiles.value?.has(file) === false);
  if (lost.length === 0 && orphans.peek().length === 0) return;
  const blank = { kind: "file" as const, uses: [], usedBy: [], errors: 0, warnings: 0 };
  orphans.value = lost.map((file) => ({ ...blank, id: `file:${file}`, name: file, files: [file] }));
}

/** Keeps the list, the open file and the compiled result up to date, for as long as the page lives. */
export function startSync(): void {
  effect(() => {
    const home = workspace.value;
    const stop = new AbortController();
    if (home) untracked(() => void follow(home, stop.signal));
    return () => stop.abort();
  });
  effect(() => {
    const home = workspace.value;
    const file = path.value;
    if (home && file !== undefined) untracked(() => void openDocument(home, file));
  });
  effect(() => {
    if (subject.value && openedKey.value && revision.value > 0) untracked(() => void recompile());
  });
  effect(() => {
    if (saves.value > 0) untracked(() => void refresh());
  });
  effect(keepOrphans);
  addEventListener("beforeunload", (event) => {
    if (hasUnkeptEdit()) event.preventDefault();
  });
}
