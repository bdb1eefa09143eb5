import type { Namespace } from "../../client/api.js";
import { checkNamespace } from "../../client/reference.js";
import type { Values } from "../../runtime/values.js";
import { conflict } from "../errors.js";
import { choice, fields, nullable, OBJECT, withBlanks } from "../shape.js";
import { type Context, need, needRead, readability, unknownName } from "./access.js";
import { ENV, PARAGRAPH, USES } from "./input.js";
import type { Database, Tables } from "./tables.js";

const toNamespace = ({ id, visibility, uses, description }: Tables["pp_namespaces"]): Namespace => ({
  name: id,
  visibility,
  uses: JSON.parse(uses),
  description,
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

export const NAMESPACE_SETTINGS = {
  visibility: withBlanks([null], choice("private", "public")),
  uses: withBlanks([null], USES),
  description: withBlanks([null], PARAGRAPH),
};
export const NAMESPACE_CHANGES = fields({}, NAMESPACE_SETTINGS);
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

export async function setNamespace(
  context: Context,
  given: string,
  settings: Partial<Omit<Namespace, "name">>,
): Promise<Namespace> {
  const name = checkNamespace(given);
  need(context, "admin", name);
  const { visibility, uses, description } = NAMESPACE_CHANGES.read(settings, "The namespace");
  const changes = { id: name, visibility, uses: uses && JSON.stringify(uses), description };
  const namespace = await context.store.write(async (db) => {
    await ensureNamespace(db, name);
    if (visibility === "public") await checkNoPrivateImports(db, name);
    await db.updateTable("pp_namespaces").set(changes).where("id", "=", name).execute();
    return (await findNamespace(db, name)) as Namespace;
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
  const row = {
    id: `${namespace}:${name}`,
    namespace,
    name,
    vars: JSON.stringify(ENVIRONMENT_VARS.check(vars, "vars")),
  };
  await context.store.write(async (db) => {
    await db.deleteFrom("pp_environments").where("id", "=", row.id).execute();
    if (vars === null) return;
    await ensureNamespace(db, namespace);
    await db.insertInto("pp_environments").values(row).execute();
  });
}
