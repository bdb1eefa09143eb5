import { randomBytes, randomUUID } from "node:crypto";
import type { ExpressionBuilder } from "kysely";
import type { Grant, Page, Paging } from "../../client/api.js";
import { AUDIT_ACTIONS, type AuditAction, type AuditEvent, type AuditFilter } from "../../client/audit.js";
import { covers } from "../../client/grants.js";
import { HubError } from "../../client/hub-error.js";
import { parseReference } from "../../client/reference.js";
import { invalid } from "../errors.js";
import { choice, described, fields } from "../shape.js";
import { type Change, type Context, holds, need } from "./access.js";
import { batchesOf } from "./batches.js";
import { LINE, LONG_LINE, NAMESPACE_NAME, TIME } from "./input.js";
import { PAGING, pager } from "./paging.js";
import { now } from "./store.js";
import type { Database, Tables } from "./tables.js";
import { artifactOf } from "./versions.js";

/** What a writer may do, a writer may see. The other actions are for admins. */
const WRITERS_ACTIONS = AUDIT_ACTIONS.filter((action) => /^(?:version|alias|environment|asset)\./.test(action));

export const ACTION = choice(...AUDIT_ACTIONS);
export const AUDIT_QUERY = fields(
  {},
  {
    namespace: NAMESPACE_NAME,
    ref: described("namespace/name, which may have been removed.", LONG_LINE),
    action: ACTION,
    key: described("The id or the name of the key that made the change.", LINE),
    since: TIME,
    ...PAGING,
  },
);

export const toEvent = (row: Tables["pp_events"]): AuditEvent => ({
  id: row.id,
  at: row.at,
  action: row.action,
  namespace: row.namespace,
  subject: row.subject,
  key: { id: row.key_id, name: row.key_name },
  ...(row.author !== null && { author: row.author }),
  details: JSON.parse(row.details),
});

export type NewEvent = Omit<AuditEvent, "id" | "at" | "key">;

/**
 * An id is the time in microseconds, and a random part, so that two hubs' logs merge by an import. Writes take turns, so
 * an id is above the one before even if the servers' clocks differ.
 */
async function nextMicros(db: Database): Promise<number> {
  const last = await db.selectFrom("pp_events").select("id").orderBy("id", "desc").limit(1).executeTakeFirst();
  return Math.max(Date.now() * 1000, Number.parseInt(last?.id ?? "0", 10) + 1);
}

const idAt = (micros: number): string => `${`${micros}`.padStart(16, "0")}-${randomBytes(6).toString("hex")}`;

async function queueDeliveries(db: Database, events: Tables["pp_events"][]): Promise<void> {
  const deliveries: Tables["pp_deliveries"][] = [];
  for (const webhook of await db.selectFrom("pp_webhooks").select(["id", "namespace", "actions"]).execute()) {
    const actions: AuditAction[] = JSON.parse(webhook.actions);
    for (const event of events) {
      if (!covers(webhook.namespace, event.namespace)) continue;
      if (actions.length > 0 && !actions.includes(event.action)) continue;
      deliveries.push({
        id: randomUUID(),
        webhook_id: webhook.id,
        event_id: event.id,
        status: "pending",
        attempts: 0,
        due_at: event.at,
        outcome: null,
      });
    }
  }
  for (const batch of batchesOf(deliveries)) await db.insertInto("pp_deliveries").values(batch).execute();
}

/** Adds to the log, and queues the webhooks, in the transaction of the change itself. */
export async function recordAll({ db, caller }: Change, events: NewEvent[]): Promise<void> {
  if (events.length === 0) return;
  const micros = await nextMicros(db);
  const rows = events.map(({ action, namespace, subject, author, details }, index) => ({
    id: idAt(micros + index),
    at: now(),
    action,
    namespace,
    subject,
    key_id: caller.id,
    key_name: caller.name,
    author: author === undefined || author === caller.name ? null : author,
    details: JSON.stringify(details),
  }));
  for (const batch of batchesOf(rows)) await db.insertInto("pp_events").values(batch).execute();
  await queueDeliveries(db, rows);
}

export const record = (change: Change, event: NewEvent): Promise<void> => recordAll(change, [event]);

function shownBy(row: ExpressionBuilder<Tables, "pp_events">, { namespace, level }: Grant) {
  const conditions = level === "admin" ? [] : [row("action", "in", WRITERS_ACTIONS)];
  if (namespace.endsWith("/*")) {
    const organisation = namespace.slice(0, -2);
    // "0" is the character after the slash.
    const isBelow = row("namespace", ">", `${organisation}/`).and("namespace", "<", `${organisation}0`);
    conditions.push(row.or([row("namespace", "=", organisation), isBelow]));
  } else if (namespace !== "*") conditions.push(row("namespace", "=", namespace));
  return row.and(conditions);
}

/** `hub log` shows only the first group of an id's digits, so that much will do. */
function madeBy(row: ExpressionBuilder<Tables, "pp_events">, key: string) {
  const byId = /^[\da-f]{8}$/.test(key) ? row("key_id", "like", `${key}-%`) : row("key_id", "=", key);
  return byId.or("key_name", "=", key);
}

/** `acme/support` may be a name or a namespace. Read as the wrong one, it would seem to have no events. */
async function checkNoNamespace({ store: { db }, caller }: Context, id: string): Promise<void> {
  const isIn = (table: "pp_namespaces" | "pp_artifacts") =>
    db.selectFrom(table).select("id").where("id", "=", id).executeTakeFirst();
  if (!holds(caller, "write", id) || !(await isIn("pp_namespaces"))) return;
  if (holds(caller, "write", parseReference(id).namespace) && (await isIn("pp_artifacts"))) return;
  throw invalid(
    `"${id}" is a namespace, and not a name in one. Give it as namespace, or --namespace on the command line.`,
  );
}

export async function auditLog(context: Context, given?: AuditFilter & Paging): Promise<Page<AuditEvent>> {
  const grants = context.caller.grants.filter(({ level }) => level !== "read");
  if (grants.length === 0) throw new HubError("hub-forbidden", "This key has no write access, which the log needs.");
  const { namespace, ref, action, key, since, ...paging } = AUDIT_QUERY.read(given, "The query");
  const { fetch, after, page } = pager<[string]>(paging, [""]);
  let query = context.store.db
    .selectFrom("pp_events")
    .where((row) => row.or(grants.map((grant) => shownBy(row, grant))));
  if (namespace) {
    need(context, "write", namespace);
    query = query.where("namespace", "=", namespace);
  }
  if (ref) {
    const reference = parseReference(ref);
    await checkNoNamespace(context, artifactOf(reference));
    need(context, "write", reference.namespace);
    query = query.where("namespace", "=", reference.namespace).where("subject", "=", artifactOf(reference));
  }
  if (action) query = query.where("action", "=", action);
  if (key) query = query.where((row) => madeBy(row, key));
  if (since) query = query.where("at", ">=", since);
  if (after) query = query.where("id", "<", after[0]);
  return page(
    await query.selectAll().orderBy("id", "desc").limit(fetch).execute(),
    ({ id }) => [id],
    (kept) => kept.map(toEvent),
  );
}
