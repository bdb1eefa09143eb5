import { batch, signal } from "@preact/signals";
import { messageOf } from "../../../runtime/error.js";
import { call, fetchInfo, isUnauthorized, token } from "../api.js";
import { WORKSPACES } from "../extensions.js";
import { HubWorkspace } from "../hub-workspace.js";
import { coalesced } from "../state/latest.js";
import { browserStore, projectStore, startMemory } from "../state/memory.js";
import { notify } from "../state/notices.js";
import { info, isLocked, project, switchWorkspace, workspaces } from "../state/session.js";
import { refresh } from "../state/sync.js";
import { shareToken } from "./other-tabs.js";

/** Why the studio could not start. */
export const startFailure = signal<string>();

async function openWorkspaces(): Promise<void> {
  const about = await fetchInfo();
  if (!info.value && about.mode !== "hub") shareToken(connect);
  info.value = about;
  isLocked.value = !token() && (about.mode !== "hub" || about.needsKey);
  if (isLocked.value) return;
  // With a new token, the workspaces that are open keep their unsaved edits.
  if (workspaces.value.length > 0) return refresh();
  const found = about.mode === "hub" ? undefined : await call("project", {});
  project.value = found;
  const opened = (await Promise.all(WORKSPACES.map((open) => open(about, found)))).filter((each) => each !== undefined);
  const hub = opened.find((each) => each instanceof HubWorkspace);
  await startMemory(found ? projectStore : browserStore(hub?.key.value?.name ?? ""), opened).catch((error: unknown) =>
    notify(`Unsaved work will not outlive this page. ${messageOf(error)}`, "warning"),
  );
  batch(() => {
    workspaces.value = opened;
    if (opened[0]) switchWorkspace(opened[0]);
  });
}

export const connect: () => Promise<void> = coalesced(async () => {
  try {
    await openWorkspaces();
    startFailure.value = undefined;
  } catch (error) {
    if (isUnauthorized(error)) isLocked.value = true;
    else startFailure.value = messageOf(error);
  }
});
