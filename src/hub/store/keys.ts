import { randomBytes, randomUUID } from "node:crypto";
import type { Grant, Key } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { checkName, checkNamespace } from "../../client/reference.js";
import { sha256Hex } from "../../support/sha256.js";
import { conflict, invalid, notFound } from "../errors.js";
import { choice, fields, list, named, textBy } from "../shape.js";
import { type Caller, type Context, holds, LEVELS, need } from "./access.js";
import { LINE } from "./input.js";
import { now, type Store } from "./store.js";
import type { Tables } from "./tables.js";

export const ALL_RIGHTS: Grant[] = [{ namespace: "*", level: "admin" }];

/** A key is 256 random bits, so it is stored as a plain SHA-256. A slow hash would protect nothing more. */
const newSecret = (): string => `ppk_${randomBytes(32).toString("base64url")}`;

const rowOf = (secret: string, name: string, grants: Grant[]): Tables["pp_keys"] => ({
  id: randomUUID(),
  hash: sha256Hex(secret),
  name,
  grants: JSON.stringify(grants),
  created_at: now(),
  revoked_at: null,
});

const toKey = ({ id, name, grants, created_at, revoked_at }: Tables["pp_keys"]): Key => ({
  id,
  name,
  grants: JSON.parse(grants),
  createdAt: created_at,
  ...(revoked_at && { revokedAt: revoked_at }),
});

export async function authenticate(store: Store, secret: unknown): Promise<Caller> {
  const refusal = (): HubError => new HubError("hub-unauthorized", "The API key is missing, unknown or revoked.");
  if (typeof secret !== "string") throw refusal();
  const hash = sha256Hex(secret);
  return store.cached(`key ${hash}`, async () => {
    const row = await store.db
      .selectFrom("pp_keys")
      .selectAll()
      .where("hash", "=", hash)
      .where("revoked_at", "is", null)
      .executeTakeFirst();
    if (!row) throw refusal();
    return toKey(row);
  });
}

/** Registers the given secret, unless it is known or was revoked. Without one, makes the first key and gives its secret. */
export function ensureAdminKey(store: Store, given?: string): Promise<string | undefined> {
  return store.write(async (db) => {
    if (!given && (await db.selectFrom("pp_keys").select("id").limit(1).executeTakeFirst())) return undefined;
    const secret = given || newSecret();
    await db
      .insertInto("pp_keys")
      .values(rowOf(secret, "admin", ALL_RIGHTS))
      .onConflict((clash) => clash.doNothing())
      .execute();
    return given ? undefined : secret;
  });
}

/** A namespace, `acme/*` or `*`. */
const GRANT_TARGET = textBy((value) => {
  if (value === "*") return value;
  if (typeof value === "string" && value.endsWith("/*")) return `${checkName(value.slice(0, -2), "namespace")}/*`;
  return checkNamespace(value);
});
export const GRANTS = list(named("Grant", fields({ namespace: GRANT_TARGET, level: choice(...LEVELS) })), 100);
export const NEW_KEY = fields({ name: LINE, grants: GRANTS });

export async function createKey(context: Context, name: string, given: Grant[]): Promise<Key & { secret: string }> {
  const grants = GRANTS.check(given, "grants");
  if (grants.length === 0) throw invalid("A key needs at least one grant.");
  for (const { namespace } of grants) need(context, "admin", namespace);
  const secret = newSecret();
  const row = rowOf(secret, LINE.check(name, "name"), grants);
  await context.store.write((db) => db.insertInto("pp_keys").values(row).execute());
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
    await db.updateTable("pp_keys").set({ revoked_at: revokedAt }).where("id", "=", id).execute();
    const live = await db.selectFrom("pp_keys").selectAll().where("revoked_at", "is", null).execute();
    // Whoever opens the database itself has no key to lose.
    if (context.caller.id === id && holds(key, "admin", "*") && !live.some((row) => holds(toKey(row), "admin", "*"))) {
      throw conflict("This is the last key with admin access to everything. Create another first.");
    }
  });
  return { ...key, revokedAt };
}
