import { batch, effect, signal, untracked } from "@preact/signals";
import type { Item } from "../../api.js";
import { TABS } from "../extensions.js";
import { notify } from "./notices.js";
import { item, items, listing, open, path, place, switchWorkspace, tab, workspace, workspaces } from "./session.js";

/* The address names what is open, as in `?prompt=greet&tab=versions`, so that links, a reload and Back work. */

const KINDS: Item["kind"][] = ["prompt", "fragment", "tool", "pack", "file"];

/** An address that waits for its workspace to be listed. */
const asked = signal<URLSearchParams | undefined>(new URLSearchParams(location.search));

/** On a hub, a short name stops being unique when another namespace takes it up. */
const nameOf = ({ id, name }: Item): string => (workspace.value?.hasNamespaces ? id : name);

function currentAddress(shown: Item): string {
  const address = new URLSearchParams();
  if (workspace.value !== workspaces.value[0]) address.set("in", workspace.value?.label.toLowerCase() ?? "");
  address.set(shown.kind, nameOf(shown));
  const hasTwin = items.value.some(
    (other) => other !== shown && other.kind === shown.kind && nameOf(other) === nameOf(shown),
  );
  if (path.value && (hasTwin || path.value !== shown.files[0])) address.set("path", path.value);
  if (tab.value !== TABS[0]?.label) address.set("tab", tab.value.toLowerCase());
  return `?${address.toString().replaceAll("%2F", "/")}`;
}

function follow(address: URLSearchParams): void {
  const kind = KINDS.find((each) => address.has(each));
  const file = address.get("path");
  const named = kind ? items.value.filter((each) => each.kind === kind && nameOf(each) === address.get(kind)) : [];
  const target = named.find(({ files }) => file && files.includes(file)) ?? named[0];
  if (target) open(target, file ? { path: file } : {});
  else if (kind)
    notify(`There is no ${kind} "${address.get(kind)}" here. It may have been renamed or removed.`, "warning");
  tab.value = (TABS.find(({ label }) => label.toLowerCase() === address.get("tab")) ?? TABS[0])?.label ?? "";
}

export function startAddress(): void {
  addEventListener("popstate", () => {
    asked.value = new URLSearchParams(location.search);
  });
  /** The user's last step. Without a new one, as when an edit renames the item, the address changes in place. */
  let last: { id?: string; path?: string; tab: string } | undefined;
  effect(() => {
    const address = asked.value;
    const home =
      workspaces.value.find(({ label }) => label.toLowerCase() === address?.get("in")) ?? workspaces.value[0];
    if (!address || !home) return;
    if (workspace.value !== home) return switchWorkspace(home);
    if (!listing.value) return;
    last = undefined;
    batch(() => {
      untracked(() => follow(address));
      asked.value = undefined;
    });
  });
  effect(() => {
    if (asked.value || !item.value) return;
    const address = currentAddress(item.value);
    const step = { id: place.value?.openedAs ?? place.value?.id, path: place.value?.path, tab: tab.value };
    const isStep = last !== undefined && JSON.stringify(step) !== JSON.stringify(last);
    last = step;
    if (address === location.search) return;
    if (isStep) history.pushState(null, "", address);
    else history.replaceState(null, "", address);
  });
}
