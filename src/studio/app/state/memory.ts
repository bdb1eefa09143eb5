import { batch, effect } from "@preact/signals";
import { messageOf } from "../../../runtime/error.js";
import type { Recalled, Stored } from "../../api.js";
import { call, isUnauthorized, isUnreachable } from "../api.js";
import type { Workspace } from "../workspace.js";
import { documents, SourceDocument } from "./documents.js";
import { type Inputs, inputsByItem, model } from "./inputs.js";
import { coalesced } from "./latest.js";
import { notify } from "./notices.js";
import { type ItemRuns, type Playground, playground, runsOf } from "./playground.js";
import { differs, withTheirRuns } from "./shared-work.js";

/* Keeps unsaved edits, values and runs through a reload and a restart. */

const PAUSE_MS = 300;
const RETRY_MS = 3000;
const IN_BROWSER = "promptpack.memory.";
const ON_THE_WAY = "promptpack.unsent.";

export interface Store {
  recall(): Promise<Recalled>;
  /** Null forgets the key. */
  remember(key: string, value: unknown): Promise<unknown>;
}

export const projectStore: Store = {
  recall: () => call("recall", {}),
  remember: (key, value) => call("remember", { key, value }),
};

const keysInBrowser = (prefix: string): string[] => Object.keys(localStorage).filter((key) => key.startsWith(prefix));

/** A hub keeps its address, and its drafts. The rest stays in this browser, apart for each key's name. */
export function browserStore(scope: string): Store {
  const prefix = `${IN_BROWSER}${JSON.stringify(scope)}`;
  return {
    async recall() {
      const entries = keysInBrowser(prefix).map((key) => [
        key.slice(prefix.length),
        JSON.parse(localStorage.getItem(key) ?? "null"),
      ]);
      return { scope, entries: Object.fromEntries(entries), unreadable: [] };
    },
    remember: async (key, value) =>
      value === null
        ? localStorage.removeItem(prefix + key)
        : localStorage.setItem(prefix + key, JSON.stringify(value)),
  };
}

interface Edit {
  workspace: string;
  /** What the edit started from, so that a change made since is met as a conflict. */
  stored: Stored;
  text: string;
}

type Settings = Omit<Playground, "items"> & { model?: string };

const editKey = ({ label }: Workspace, path: string): string => `edit ${label}/${path}`;

/** All that is worth keeping now, under keys that start with the kind of their value. */
function currentEntries(): Map<string, unknown> {
  const { items, ...settings } = playground.value;
  const entries = new Map<string, unknown>([["settings", { ...settings, model: model.value }]]);
  for (const [key, runs] of Object.entries(items)) entries.set(`runs ${key}`, runs);
  for (const [key, inputs] of inputsByItem.value) entries.set(`inputs ${key}`, inputs);
  for (const { home, path, stored, text, isDirty } of documents.value) {
    if (isDirty.value)
      entries.set(editKey(home, path), { workspace: home.label, stored: stored.value, text: text.value });
  }
  return entries;
}

function restoreEdit({ workspace, stored, text }: Edit, homes: Workspace[]): void {
  const home = homes.find(({ label }) => label === workspace);
  if (!home) return;
  const open = documents.value.find((each) => each.home === home && each.path === stored.path);
  const document = open ?? new SourceDocument(home, stored.path);
  document.stored.value = stored;
  document.edit(text);
  if (!open) documents.value = [...documents.value, document];
}

function restore(key: string, value: unknown, homes: Workspace[]): void {
  const [kind] = key.split(" ", 1);
  const name = key.slice(key.indexOf(" ") + 1);
  if (kind === "edit") restoreEdit(value as Edit, homes);
  if (kind === "inputs") inputsByItem.value = new Map(inputsByItem.value).set(name, value as Inputs);
  if (kind === "runs")
    playground.value = { ...playground.value, items: { ...playground.value.items, [name]: value as ItemRuns } };
  if (kind === "settings") {
    const { model: chosen, ...settings } = value as Settings;
    model.value = chosen;
    playground.value = { ...playground.value, ...settings };
  }
}

/** What the store is known to have. */
let kept = new Map<string, unknown>();
let isForgotten = false;

function unsent(): [string, unknown][] {
  const now = currentEntries();
  return [...new Set([...now.keys(), ...kept.keys()])]
    .filter((key) => differs(now.get(key), kept.get(key)))
    .map((key) => [key, now.get(key) ?? null]);
}

/** What one tab tells the others once the store has it. Otherwise each would write over the others' work. */
interface Change {
  key: string;
  before?: unknown;
  after: unknown;
}

function takeRuns({ key, before, after }: Change): void {
  const theirs = after as ItemRuns;
  const merged = withTheirRuns(runsOf(key.slice("runs ".length)), before as ItemRuns | undefined, theirs);
  restore(key, merged, []);
  kept.set(key, differs([merged.runs, merged.tests], [theirs.runs, theirs.tests]) ? theirs : merged);
}

function takeEdit({ key, before, after }: Change, homes: Workspace[]): void {
  const old = before as Edit | undefined;
  const mine = currentEntries().get(key) as Edit | undefined;
  // A draft saves itself, so there the hub settles who was first.
  const shared = homes.filter(({ autosaves }) => !autosaves);
  const isShared = shared.some(({ label }) => label === ((after as Edit | null) ?? old)?.workspace);
  // The store no longer has it, so an edit that stays here is written again.
  if (!after) kept.delete(key);
  if (!isShared || (mine && mine.text !== old?.text)) return;
  const document = documents.value.find(({ home, path }) => key === editKey(home, path));
  if (after) {
    restore(key, after, shared);
    kept.set(key, after);
  } else {
    // The other tab has saved the text, or reverted it.
    document?.discard();
  }
  void document?.reload();
}

function keepWriting(store: Store, otherTabs: BroadcastChannel): void {
  let isDue = false;
  const refused = new Set<string>();
  const writeIn = (delay: number): void => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      isDue = false;
      void write();
    }, delay);
  };
  const write = coalesced(async () => {
    for (const [key, value] of isForgotten ? [] : unsent()) {
      try {
        const before = kept.get(key);
        await store.remember(key, value);
        otherTabs.postMessage({ key, before, after: value } satisfies Change);
        if (value === null) kept.delete(key);
        else kept.set(key, value);
      } catch (error) {
        // The page tells of these two in its own places.
        if (isUnreachable(error) || isUnauthorized(error)) return writeIn(RETRY_MS);
        if (!refused.has(key))
          notify(`Some of your work will not outlive this page (${key}). ${messageOf(error)}`, "warning");
        refused.add(key);
      }
    }
  });
  effect(() => {
    currentEntries();
    writeIn(PAUSE_MS);
  });
}

/** These run as the page goes, for work that changes too often to be kept at each step. */
export const beforeLeaving = new Set<() => void>();

/** Brings back what was kept, and from then on keeps each change. */
export async function startMemory(store: Store, homes: Workspace[]): Promise<void> {
  const { scope, entries, unreadable } = await store.recall();
  const journal = ON_THE_WAY + scope;
  const late: [string, unknown][] = JSON.parse(sessionStorage.getItem(journal) ?? "[]");
  sessionStorage.removeItem(journal);
  batch(() => {
    for (const [key, value] of new Map([...Object.entries(entries), ...late])) if (value) restore(key, value, homes);
  });
  // What this page could not restore, such as an edit for a hub that is not linked now, is left as it is.
  kept = currentEntries();
  for (const [key] of late) kept.set(key, entries[key]);
  for (const path of unreadable) notify(`${path} held some of your earlier work, but cannot be read.`, "warning");
  const otherTabs = new BroadcastChannel(IN_BROWSER + scope);
  otherTabs.addEventListener("message", ({ data: change }: MessageEvent<Change>) =>
    batch(() => {
      if (change.key.startsWith("runs ")) takeRuns(change);
      if (change.key.startsWith("edit ")) takeEdit(change, homes);
    }),
  );
  keepWriting(store, otherTabs);
  // A request from a page that is going may never arrive, but the tab's own storage is written at once.
  addEventListener("pagehide", () => {
    for (const settle of beforeLeaving) settle();
    if (!isForgotten) sessionStorage.setItem(journal, JSON.stringify(unsent()));
  });
}

/** Whether closing the page now would lose an edit. */
export const hasUnkeptEdit = (): boolean => unsent().some(([key, value]) => key.startsWith("edit ") && value !== null);

/** For signing out, since the next user of this browser may be someone else. */
export function forgetInBrowser(): void {
  isForgotten = true;
  for (const key of keysInBrowser(IN_BROWSER)) localStorage.removeItem(key);
}

/** Gives a renamed item the values and the runs that it had. Both are an `openedKey`. */
export function carryOver(from: string, to: string): void {
  const entries = currentEntries();
  for (const kind of ["inputs", "runs"]) {
    const value = entries.get(`${kind} ${from}`);
    if (value) restore(`${kind} ${to}`, value, []);
  }
}
