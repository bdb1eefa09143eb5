import type { Draft } from "../../client/api.js";
import { hashOf } from "../../compiler/service.js";
import type { Database, Tables } from "./tables.js";
import { bodyOf, liveVersions } from "./versions.js";

type Row = Pick<Tables["pp_drafts"], "id" | "etag" | "updated_at" | "base_revision">;

export async function latestRevision(db: Database, artifact: string, until?: string): Promise<number> {
  let versions = liveVersions(db, artifact).select("revision").orderBy("revision", "desc").limit(1);
  if (until) versions = versions.where("created_at", "<=", until);
  return (await versions.executeTakeFirst())?.revision ?? 0;
}

/** A draft that does not know its base at least cannot hold what was published after its last edit. */
export const baseRevision = async (db: Database, row: Row): Promise<number> =>
  row.base_revision ?? latestRevision(db, row.id, row.updated_at);

/** The version that a draft came from, and the later one whose edits it may lack. */
export async function standingOf(db: Database, row: Row): Promise<Pick<Draft, "base" | "behind">> {
  const versionAt = (revision: number) =>
    db
      .selectFrom("pp_versions")
      .select(["version", "body", "removed_at"])
      .where("artifact", "=", row.id)
      .where("revision", "=", revision)
      .executeTakeFirst();
  const from = await baseRevision(db, row);
  const newest = await latestRevision(db, row.id);
  const base = await versionAt(from);
  const latest = newest > from ? await versionAt(newest) : undefined;
  // A version that only took up a changed fragment has the same files, so there is nothing to undo.
  const known = latest && base?.removed_at === null ? [row.etag, hashOf(bodyOf(base).files)] : [row.etag];
  const isBehind = latest && !known.includes(hashOf(bodyOf(latest).files));
  return { ...(base && { base: base.version }), ...(isBehind && { behind: latest.version }) };
}
