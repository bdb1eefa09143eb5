import { HubError } from "../../client/hub-error.js";
import type { Values } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { type Change, holds } from "./access.js";
import type { Store } from "./store.js";
import type { Database } from "./tables.js";
import { bundleOf, rowById } from "./versions.js";

async function protectedAliases(db: Database, namespace: string): Promise<string[]> {
  const row = await db
    .selectFrom("pp_namespaces")
    .select("protected_aliases")
    .where("id", "=", namespace)
    .executeTakeFirst();
  return JSON.parse(row?.protected_aliases ?? "[]");
}

/** A check for the aliases of these namespaces. Its `deed` ends the sentence "Only an admin may …". */
export async function protectionIn(
  { db, caller }: Change,
  namespaces: string[],
): Promise<(namespace: string, alias: string, deed: string) => void> {
  const barred = new Map<string, string[]>();
  for (const namespace of new Set(namespaces))
    if (!holds(caller, "admin", namespace)) barred.set(namespace, await protectedAliases(db, namespace));
  return (namespace, alias, deed) => {
    if (!barred.get(namespace)?.includes(alias.normalize("NFC"))) return;
    throw new HubError(
      "hub-forbidden",
      `The alias ${quote(alias)} is protected in "${namespace}", so only an admin may ${deed}.`,
    );
  };
}

/** Each protected alias that is set, as `namespace/name:alias`, with its version. */
export async function protectedTargets(db: Database, namespace: string): Promise<{ id: string; version_id: string }[]> {
  const names = await protectedAliases(db, namespace);
  if (names.length === 0) return [];
  return db
    .selectFrom("pp_aliases as alias")
    .innerJoin("pp_versions as target", "target.id", "alias.version_id")
    .select(["alias.id", "alias.version_id"])
    .where("target.namespace", "=", namespace)
    .where("alias.name", "in", names)
    .orderBy("alias.id")
    .execute();
}

/** Refuses new values that would give a protected alias another pack. Any service may pull with any environment. */
export async function checkSamePacks(
  { db, jobs }: Store,
  targets: { id: string; version_id: string }[],
  { env, before, after }: { env: string; before?: Values; after?: Values },
): Promise<void> {
  for (const { id, version_id } of targets) {
    const bundle = bundleOf(await rowById(db, version_id));
    if (!bundle) continue;
    const packWith = async (vars?: Values) => JSON.stringify((await jobs.run("build", { bundle, env, vars })).pack);
    if ((await packWith(before)) === (await packWith(after))) continue;
    throw new HubError(
      "hub-forbidden",
      `That changes what ${id} renders in ${quote(env)}. The alias is protected, so only an admin may do it.`,
    );
  }
}
