import { randomBytes, randomUUID } from "node:crypto";
import type { Grant, Key } from "../../client/api.js";
import { covers } from "../../client/grants.js";
import { HubError } from "../../client/hub-error.js";
import { sha256Hex } from "../../support/sha256.js";
import { conflict, invalid, notFound } from "../errors.js";
import { choice, fields, list, named, withBlanks } from "../shape.js";
import { type Change, type Context, holds, LEVELS, need, OWNER } from "./access.js";
import { record } from "./audit.js";
import { LINE, NAMESPACE_PATTERN, TIME } from "./input.js";
import { now, type Store } from "./store.js";
import type { Tables } from "./tables.js";

/** A key is 256 random bits, so it is stored as a plain SHA-256. A slow hash would protect nothing more. */
const newSecret = (): string => `ppk_${randomBytes(32).toString("base64url")}`;

const rowOf = (secret: string, name: string, grants: Grant[], expiresAt?: string): Tables["pp_keys"] => ({
  id: randomUUID(),
  hash: sha256Hex(secret),
  name,
  grants: JSON.stringify(grants),
  created_at: now(),
  revoked_at: null,
  expires_at: expiresAt ?? null,
  last_used_at: null,
});

const toKey = ({ id, name, grants, created_at, revoked_at, expires_at, last_used_at }: Tables["pp_keys"]): Key => ({
  id,
  name,
  grants: JSON.parse(grants),
  createdAt: created_at,
  ...(revoked_at && { revokedAt: revoked_at }),
  ...(expires_at && { expiresAt: expires_at }),
  ...(last_used_at && { lastUsedAt: last_used_at }),
});

const hasExpired = ({ expiresAt }: Key): boolean => expiresAt !== undefined && expiresAt <= now();

/** The narrowest pattern that holds every grant, so that a key's events reach only admins who can manage it. */
function reachOf(grants: Grant[]): string {
  const first = grants[0]?.namespace ?? "*";
  const patterns = [first, `${first.split("/")[0]}/*`];
  return patterns.find((pattern) => grants.every(({ namespace }) => covers(pattern, namespace))) ?? "*";
}

const recordKey = (
  change: Change,
  action: "key.create" | "key.revoke",
  { id, name, grants, expiresAt }: Key,
): Promise<void> =>
  record(change, { action, namespace: reachOf(grants), subject: id, details: { name, grants, expiresAt } });

export const unknownKey = (): HubError =>
  new HubError("hub-unauthorized", "The API key is missing, unknown or revoked.");

export function findKey(store: Store, secret: string): Promise<Key> {
  const hash = sha256Hex(secret);
  return store.cached(`key ${hash}`, async () => {
    const row = await store.db
      .selectFrom("pp_keys")
      .selectAll()
      .where("hash", "=", hash)
      .where("revoked_at", "is", null)
      .executeTakeFirst();
    if (!row) throw unknownKey();
    return toKey(row);
  });
}

export function checkNotExpired(key: Key): void {
  if (hasExpired(key)) throw new HubError("hub-unauthorized", `The API key expired at ${key.expiresAt}.`);
}

/** Registers the given secret, unless it is known or was revoked. Without one, makes the first key and gives its secret. */
export function ensureAdminKey(store: Store, given?: string): Promise<string | undefined> {
  return store.write(async (db) => {
    if (!given && (await db.selectFrom("pp_keys").select("id").limit(1).executeTakeFirst())) return undefined;
    const secret = given || newSecret();
    const row = rowOf(secret, "admin", OWNER.grants);
    const { numInsertedOrUpdatedRows } = await db
      .insertInto("pp_keys")
      .values(row)
      .onConflict((clash) => clash.doNothing())
      .executeTakeFirstOrThrow();
    if (numInsertedOrUpdatedRows) await recordKey({ db, caller: OWNER }, "key.create", toKey(row));
    return given ? undefined : secret;
  });
}

export const GRANTS = list(named("Grant", fields({ namespace: NAMESPACE_PATTERN, level: choice(...LEVELS) })), 100);
/** An empty time is refused, since a script's unset variable must not make a key that lasts for ever. */
const KEY_OPTIONS = { expiresAt: withBlanks([null], TIME) };
export const NEW_KEY = fields({ name: LINE, grants: GRANTS }, KEY_OPTIONS);

export async function createKey(
  context: Context,
  name: string,
  given: Grant[],
  options?: Pick<Key, "expiresAt">,
): Promise<Key & { secret: string }> {
  const grants = GRANTS.check(given, "grants");
  if (grants.length === 0) throw invalid("A key needs at least one grant.");
  for (const { namespace } of grants) need(context, "admin", namespace);
  const { expiresAt } = fields({}, KEY_OPTIONS).read(options, "The options");
  const secret = newSecret();
  const row = rowOf(secret, LINE.check(name, "name"), grants, expiresAt);
  if (hasExpired(toKey(row))) throw invalid(`expiresAt must be in the future, but it is ${expiresAt}.`);
  await context.store.write(async (db) => {
    await db.insertInto("pp_keys").values(row).execute();
    await recordKey({ db, caller: context.caller }, "key.create", toKey(row));
  });
  return { ...toKey(row), secret };
}

/** The keys that the caller could have made. */
export async function listKeys({ store, caller }: Context): Promise<Key[]> {
  if (!caller.grants.some(({ level }) => level === "admin"))
    throw new HubError("hub-forbidden", "This key has no admin access.");
  const rows = await store.db.selectFrom("pp_keys").selectAll().orderBy("created_at").orderBy("id").execute();
  return rows.map(toKey).filter(({ grants }) => grants.every(({ namespace }) => holds(caller, "admin", namespace)));
}

export async function revokeKey(context: Context, id: string): Promise<Key> {
  const key = (await listKeys(context)).find((candidate) => candidate.id === id);
  if (!key) throw notFound("There is no such key, or this key cannot manage it.");
  const revokedAt = key.revokedAt ?? now();
  await context.store.write(async (db) => {
    const { numUpdatedRows } = await db
      .updateTable("pp_keys")
      .set({ revoked_at: revokedAt })
      .where("id", "=", id)
      .where("revoked_at", "is", null)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows) await recordKey({ db, caller: context.caller }, "key.revoke", key);
    const rows = await db.selectFrom("pp_keys").selectAll().where("revoked_at", "is", null).execute();
    const live = rows.map(toKey).filter((other) => !hasExpired(other));
    // Whoever opens the database itself has no key to lose.
    if (context.caller.id === id && holds(key, "admin", "*") && !live.some((other) => holds(other, "admin", "*"))) {
      throw conflict("This is the last key with admin access to everything. Create another first.");
    }
  });
  return { ...key, revokedAt };
}
