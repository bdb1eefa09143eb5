import { batch, computed, signal } from "@preact/signals";
import type { Item, Project, StudioInfo } from "../../api.js";
import type { Listing, Workspace } from "../workspace.js";

export const info = signal<StudioInfo>();
/** Absent on a hub. */
export const project = signal<Project>();

/** A project's studio can ask models, also about its hub's drafts. A hub's own server has no keys. */
export const hasModels = computed(() => project.value !== undefined);

/** Whether the server has refused the token or the key. */
export const isLocked = signal(false);

export const workspaces = signal<Workspace[]>([]);
export const workspace = signal<Workspace>();
/** Absent until the workspace has answered. */
export const listing = signal<Listing>();
/** Goes up whenever sources may have changed outside the editor. */
export const revision = signal(0);

/** Files with unsaved edits that the listing no longer has. They stay in reach, so that the edits are not lost. */
export const orphans = signal<Item[]>([]);

export const items = computed(() => [...(listing.value?.items ?? []), ...orphans.value]);
export const itemsById = computed(() => new Map(items.value.map((each) => [each.id, each])));

/** What the user last opened. Each call of `open` makes a new one, so that the editor goes to the line again. */
export const place = signal<{
  id: string;
  path?: string;
  line?: number;
  column?: number;
  /** The id that it was opened by, if a save has renamed it since. */
  openedAs?: string;
}>();

/** Names the open item, even while its file is too broken to say what it holds. */
export const openedKey = computed(() => `${workspace.value?.label}/${place.value?.id}`);

export const item = computed<Item | undefined>(() => {
  const { id = "", path = "" } = place.value ?? {};
  // An id changes when the file is renamed inside, or breaks. The file is then still the one to show.
  return itemsById.value.get(id) ?? items.value.find(({ files }) => files.includes(path));
});

/** The file in the editor: the item's own, or one of its variants. */
export const path = computed(() => {
  const files = item.value?.files;
  return files?.find((file) => file === place.value?.path) ?? files?.[0];
});

/** The label of the chosen right-hand tab. */
export const tab = signal("Preview");

export function open(target: Item, at: { path?: string; line?: number; column?: number } = {}): void {
  place.value = { id: target.id, path: target.files[0], line: at.path ? undefined : target.line, ...at };
}

export function switchWorkspace(next: Workspace): void {
  if (next === workspace.peek()) return;
  batch(() => {
    workspace.value = next;
    listing.value = undefined;
    orphans.value = [];
    place.value = undefined;
  });
}
