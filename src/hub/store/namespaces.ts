import { isDeepStrictEqual } from "node:util";
import type { Namespace } from "../../client/api.js";
import { checkNamespace } from "../../client/reference.js";
import { own, type Values } from "../../runtime/values.js";
import { conflict } from "../errors.js";
import { choice, fields, list, nullable, OBJECT, textBy, withBlanks } from "../shape.js";
import { type Context, holds, need, needRead, readability, unknownName } from "./access.js";
import { record } from "./audit.js";
import { ENV, PARAGRAPH, USES } from "./input.js";
import { checkSamePacks, protectedTargets } from "./protection.js";
import { checkAlias } from "./selectors.js";
import type { Database, Tables } from "./tables.js";

const toNamespace = ({ id, visibility, uses, description, protected_aliases }: Tables["pp_namespaces"]): Namespace => ({
  name: id,
  visibility,
  uses: JSON.parse(uses),
  description,
  ...(protected_aliases && protected_aliases !== "[]" && { protectedAliases: JSON.parse(protected_aliases) }),
});

export async function findNamespace(db: Database, name: string): Promise<Namespace | undefined> {
  const row = await db.selectFrom("pp_namespaces").selectAll().where("id", "=", name).executeTakeFirst();
  return row && toNamespace(row);
}

export async function ensureNamespace(db: Database, id: string, uses: string[] = []): Promise<void> {
  const row = { id, visibility: "private" as const, uses: JSON.stringify(uses), description: "" };
  await db
    .insertInto("pp_namespaces")
    .values(row)
    .onConflict((clash) => clash.doNothing())
    .execute();
}

export const PROTECTED_ALIASES = list(textBy(checkAlias), 100);
export const NAMESPACE_SETTINGS = {
  visibility: withBlanks([null], choice("private", "public")),
  uses: withBlanks([null], USES),
  description: withBlanks([null], PARAGRAPH),
};
export const NAMESPACE_CHANGES = fields(
  {},
  { ...NAMESPACE_SETTINGS, protectedAliases: withBlanks([null], PROTECTED_ALIASES) },
);
export const ENVIRONMENT_VARS = nullable(OBJECT);

export async function listNamespaces(context: Context): Promise<Namespace[]> {
  const canRead = await readability(context);
  const rows = await context.store.db.selectFrom("pp_namespaces").selectAll().orderBy("id").execute();
  return rows
    .filter(({ id }) => canRead(id))
    .map(toNamespace)
    .map((namespace) => ({ ...namespace, uses: namespace.uses.filter(canRead) }));
}

/** A version holds the text that it imports, so opening it up would open that up too. */
async function checkNoPrivateImports(db: Database, name: string): Promise<void> {
  const leak = await db
    .selectFrom("pp_pins as pin")
    .innerJoin("pp_versions as holder", "holder.id", "pin.version_id")
    .innerJoin("pp_versions as fragment", "fragment.id", "pin.fragment_id")
    .innerJoin("pp_namespaces as home", "home.id", "fragment.namespace")
    .select(["holder.artifact", "holder.version"])
    .where((row) =>
      row.and([row("holder.namespace", "=", name), row("home.id", "!=", name), row("home.visibility", "=", "private")]),
    )
    .executeTakeFirst();
  if (leak)
    throw conflict(
      `"${name}" cannot be public, because ${leak.artifact}:${leak.version} imports text from a private namespace.`,
    );
}

/** The fields that differ, each with its value before and after. */
export function differences(before: object = {}, after: object = {}): Record<string, { from?: unknown; to?: unknown }> {
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  const pairs = names.map(
    (name) => [name, { from: own(before as Values, name), to: own(after as Values, name) }] as const,
  );
  return Object.fromEntries(pairs.filter(([, { from, to }]) => JSON.stringify(from) !== JSON.stringify(to)));
}

export async function setNamespace(
  context: Context,
  given: string,
  settings: Partial<Omit<Namespace, "name">>,
): Promise<Namespace> {
  const name = checkNamespace(given);
  need(context, "admin", name);
  const { visibility, uses, description, protectedAliases } = NAMESPACE_CHANGES.read(settings, "The namespace");
  const changes = {
    id: name,
    visibility,
    uses: uses && JSON.stringify(uses),
    description,
    protected_aliases: protectedAliases && JSON.stringify([...new Set(protectedAliases)]),
  };
  const namespace = await context.store.write(async (db) => {
    const before = await findNamespace(db, name);
    await ensureNamespace(db, name);
    if (visibility === "public") await checkNoPrivateImports(db, name);
    await db.updateTable("pp_namespaces").set(changes).where("id", "=", name).execute();
    const after = (await findNamespace(db, name)) as Namespace;
    const details = { changed: differences(before, after) };
    if (!isDeepStrictEqual(before, after))
      await record(
        { db, caller: context.caller },
        { action: "namespace.set", namespace: name, subject: name, details },
      );
    return after;
  });
  const canRead = await readability(context);
  return { ...namespace, uses: namespace.uses.filter((other) => canRead(other) || uses?.includes(other)) };
}

export async function environmentsOf(db: Database, namespace: string): Promise<Record<string, Values>> {
  const rows = await db
    .selectFrom("pp_environments")
    .selectAll()
    .where("namespace", "=", namespace)
    .orderBy("name")
    .execute();
  return Object.fromEntries(rows.map(({ name, vars }) => [name, JSON.parse(vars)]));
}

export async function listEnvironments(context: Context, given: string): Promise<Record<string, Values>> {
  const namespace = checkNamespace(given);
  await needRead(context, namespace);
  if (!(await findNamespace(context.store.db, namespace))) throw unknownName(namespace);
  return environmentsOf(context.store.db, namespace);
}

export async function setEnvironment(context: Context, given: string, env: string, vars: Values | null): Promise<void> {
  const namespace = checkNamespace(given);
  const name = ENV.check(env, "env");
  need(context, "write", namespace);
  const after = ENVIRONMENT_VARS.check(vars, "vars") ?? undefined;
  const { store, caller } = context;
  const stateIn = async (db: Database) => ({
    before: own(await environmentsOf(db, namespace), name),
    targets: await protectedTargets(db, namespace),
  });
  // Comparing takes a worker, so it cannot be part of the transaction.
  const compared = holds(caller, "admin", namespace) ? undefined : await stateIn(store.db);
  if (compared) await checkSamePacks(store, compared.targets, { env: name, before: compared.before, after });
  await store.write(async (db) => {
    const state = await stateIn(db);
    if (compared && state.targets.length > 0 && !isDeepStrictEqual(state, compared))
      throw conflict(`The environment or a protected alias of "${namespace}" changed a moment ago. Try again.`);
    if (JSON.stringify(state.before) === JSON.stringify(after)) return;
    const id = `${namespace}:${name}`;
    await db.deleteFrom("pp_environments").where("id", "=", id).execute();
    if (after) {
      await ensureNamespace(db, namespace);
      await db
        .insertInto("pp_environments")
        .values({ id, namespace, name, vars: JSON.stringify(after) })
        .execute();
    }
    const action = after ? "environment.set" : "environment.remove";
    const details = { env: name, changed: differences(state.before, after) };
    await record({ db, caller }, { action, namespace, subject: namespace, details });
  });
}
