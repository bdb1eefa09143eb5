import type { Grant } from "../../client/api.js";
import { holds, LEVELS } from "../../client/grants.js";
import { HubError } from "../../client/hub-error.js";
import { notFound } from "../errors.js";
import type { Store } from "./store.js";
import type { Database } from "./tables.js";

export { holds, LEVELS };

/** Whoever makes a call. */
export interface Caller {
  id: string;
  name: string;
  grants: Grant[];
}

/** Whoever opens the database itself, and so needs no key. */
export const OWNER: Caller = { id: "owner", name: "local", grants: [{ namespace: "*", level: "admin" }] };

/** The key's name, if the author that the caller claims would hide it. */
export const keyNameBeside = (caller: Caller, author: string | undefined): string | undefined =>
  caller === OWNER || author === caller.name ? undefined : caller.name;

/** A transaction under way, and whose it is. */
export interface Change {
  db: Database;
  caller: Caller;
}

export interface Context {
  store: Store;
  caller: Caller;
}

const publicNamespaces = (store: Store): Promise<string[]> =>
  store.cached("public", async () => {
    const rows = await store.db.selectFrom("pp_namespaces").select("id").where("visibility", "=", "public").execute();
    return rows.map(({ id }) => id);
  });

export async function readability({ store, caller }: Context): Promise<(namespace: string) => boolean> {
  const open = holds(caller, "read", "*") ? [] : await publicNamespaces(store);
  return (namespace) => holds(caller, "read", namespace) || open.includes(namespace);
}

/** The namespaces to limit a list to, or undefined if the caller reads all. Never empty, since SQL has no empty list. */
export async function readableNamespaces(context: Context): Promise<string[] | undefined> {
  if (holds(context.caller, "read", "*")) return undefined;
  const rows = await context.store.db.selectFrom("pp_namespaces").select("id").execute();
  return ["", ...rows.map(({ id }) => id).filter(await readability(context))];
}

/** The same words whether it is absent or hidden. */
export const unknownName = (namespace: string, name?: string): HubError =>
  notFound(
    `There is no ${name === undefined ? `namespace "${namespace}"` : `"${namespace}/${name}"`}, or this key cannot read it.`,
  );

export async function needRead(context: Context, namespace: string, name?: string): Promise<void> {
  if (!holds(context.caller, "read", namespace) && !(await readability(context))(namespace))
    throw unknownName(namespace, name);
}

/** It depends on the key's own grants alone, so a refusal says nothing of what exists. */
export function need({ caller }: Pick<Context, "caller">, level: "write" | "admin", target: string): void {
  if (!holds(caller, level, target))
    throw new HubError("hub-forbidden", `This key has no ${level} access to "${target}".`);
}
