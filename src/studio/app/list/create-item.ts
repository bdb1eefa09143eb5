import { isConflict } from "../api.js";
import { items, open, workspace } from "../state/session.js";
import { refresh } from "../state/sync.js";
import { query } from "./search.js";

/** Saves a new file, never over one that is there, and opens it. */
export async function createItem(path: string, text: string): Promise<void> {
  await workspace.value?.save({ path, text, etag: null }).catch((error: unknown) => {
    throw isConflict(error) ? new Error(`${path} is there already. Choose another name.`) : error;
  });
  await refresh();
  const created = items.value.find(({ files }) => files.includes(path));
  if (!created) throw new Error(`${path} was saved, but the project does not read it as a source.`);
  query.value = "";
  open(created);
}
