import type { Values } from "../../runtime/values.js";
import { conflict } from "../errors.js";
import { selectFor } from "./batches.js";
import { notesOn } from "./import-notes.js";
import type { RecordType } from "./records.js";
import type { Database } from "./tables.js";

/** Says whether to add a row that the hub lacks. It throws if the row clashes with what the hub holds. */
export type Check = (row: Values) => boolean;

/** Looks up what all these rows need, in a few statements. */
type Lookup = (db: Database, rows: Values[]) => Promise<Check>;

export const column = (rows: Values[], name: string): string[] => rows.map((row) => `${row[name]}`);

/** A namespace's settings stay as the hub has them, and must not open up what the export keeps private. */
const staysPrivate: Lookup = async (db, rows) => {
  const notes = await notesOn(db, column(rows, "namespace"));
  return ({ namespace }) => {
    if (notes.get(`${namespace}`) !== false) return true;
    throw conflict(`"${namespace}" is private in the export and public in the hub. Make it private, and import again`);
  };
};

const keepsItsKind: Lookup = async (db, rows) => {
  const heads = await selectFor(column(rows, "artifact"), (ids) =>
    db
      .selectFrom("pp_artifacts")
      .select(["id", "kind"])
      .where("id", "in", ids)
      .where("latest_id", "is not", null)
      .execute(),
  );
  const kinds = new Map<unknown, unknown>(heads.map(({ id, kind }) => [id, kind]));
  return ({ artifact, kind, removed_at }) => {
    if (removed_at !== null) return true;
    const known = kinds.get(artifact) ?? kind;
    if (known !== kind) throw conflict(`"${artifact}" is a ${known}, so a ${kind} needs another name.`);
    kinds.set(artifact, kind);
    return true;
  };
};

const hasItsVersion: Lookup = async (db, rows) => {
  const live = await selectFor(column(rows, "version_id"), (ids) =>
    db
      .selectFrom("pp_versions")
      .select(["id", "artifact"])
      .where("id", "in", ids)
      .where("removed_at", "is", null)
      .execute(),
  );
  const artifacts = new Map<unknown, string>(live.map(({ id, artifact }) => [id, artifact]));
  return (row) => {
    const artifact = artifacts.get(row.version_id);
    // An asset names only its version.
    if (artifact !== undefined && artifact === (row.artifact ?? artifact)) return true;
    throw conflict("its version is not in the hub");
  };
};

/** The history holds only what happened here, so it takes an alias's moves only if the hub agrees with their outcome. */
const wasApplied: Lookup = async (db, moves) => {
  const aliasOf = ({ artifact, alias }: Values): string => `${artifact}:${alias}`;
  const notes = await notesOn(db, moves.map(aliasOf));
  const unnoted = moves.map(aliasOf).filter((id) => !notes.has(id));
  const set = await selectFor(unnoted, (ids) =>
    db.selectFrom("pp_aliases").select("id").where("id", "in", ids).execute(),
  );
  // An alias that the export lacks was removed there.
  for (const { id } of set) notes.set(id, false);
  return (move) => {
    if (notes.get(aliasOf(move)) !== false) return true;
    throw conflict("the import did not move the alias, so its history stays as it is");
  };
};

/** A hub that starts with the same admin key has made its own row for it. */
const hasNoTwin: Lookup = async (db, keys) => {
  const twins = await selectFor(column(keys, "hash"), (hashes) =>
    db.selectFrom("pp_keys").selectAll().where("hash", "in", hashes).execute(),
  );
  return ({ hash, grants, revoked_at }) =>
    !twins.some((twin) => twin.hash === hash && twin.grants === grants && twin.revoked_at === revoked_at);
};

async function removedWebhooks(db: Database, ids: string[]): Promise<Set<unknown>> {
  const removals = await selectFor(ids, (some) =>
    db
      .selectFrom("pp_events")
      .select("subject")
      .where("subject", "in", some)
      .where("action", "=", "webhook.remove")
      .execute(),
  );
  return new Set(removals.map(({ subject }) => subject));
}

/** Like a revoked key, a removed webhook does not come back with an older backup. Its receiver may no longer be trusted. */
const wasNotRemoved: Lookup = async (db, webhooks) => {
  const removed = await removedWebhooks(db, column(webhooks, "id"));
  return ({ id }) => {
    if (removed.has(id)) throw conflict("it was removed from the hub, and stays removed");
    return true;
  };
};

const isStillWanted: Lookup = async (db, deliveries) => {
  const removed = await removedWebhooks(db, column(deliveries, "webhook_id"));
  return ({ webhook_id }) => !removed.has(webhook_id);
};

const LOOKUPS: Partial<Record<RecordType, Lookup[]>> = {
  environments: [staysPrivate],
  versions: [staysPrivate, keepsItsKind],
  aliases: [hasItsVersion],
  alias_moves: [wasApplied],
  assets: [hasItsVersion],
  keys: [hasNoTwin],
  webhooks: [wasNotRemoved],
  deliveries: [isStillWanted],
};

/** The check for these rows of one table. */
export async function checkFor(db: Database, type: RecordType, rows: Values[]): Promise<Check> {
  const checks: Check[] = [];
  for (const lookUp of LOOKUPS[type] ?? []) checks.push(await lookUp(db, rows));
  return (row) => checks.every((check) => check(row));
}
