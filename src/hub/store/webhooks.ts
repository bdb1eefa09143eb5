import { randomBytes, randomUUID } from "node:crypto";
import type { Page, Paging } from "../../client/api.js";
import type { Delivery, Webhook, WebhookInput } from "../../client/audit.js";
import { HubError } from "../../client/hub-error.js";
import { conflict, invalid, notFound } from "../errors.js";
import { described, fields, list, textBy } from "../shape.js";
import { SECRET_PREFIX } from "../webhooks/post.js";
import { type Change, type Context, holds, need } from "./access.js";
import { ACTION, record } from "./audit.js";
import { line, NAMESPACE_PATTERN } from "./input.js";
import { pager } from "./paging.js";
import { now } from "./store.js";
import type { Tables } from "./tables.js";

type Row = Tables["pp_webhooks"];

const MOST_IN_A_NAMESPACE = 20;

export const WEBHOOK_URL = textBy((value, field) => {
  const text = line(2000).check(value, field);
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw invalid(`${field} must be a whole http:// or https:// URL.`);
});
export const WEBHOOK_INPUT = fields(
  { url: WEBHOOK_URL, namespace: described("A namespace, acme/* or *.", NAMESPACE_PATTERN) },
  { actions: described("The default is all.", list(ACTION, 100)) },
);

const toWebhook = ({ id, url, namespace, actions, created_at }: Row): Webhook => ({
  id,
  url,
  namespace,
  ...(actions !== "[]" && { actions: JSON.parse(actions) }),
  createdAt: created_at,
});

/** A URL's path may be a secret, and the log is for ever, so it gets only the origin. */
const recordWebhook = (
  change: Change,
  action: "webhook.create" | "webhook.remove",
  { id, url, namespace, actions }: Webhook,
): Promise<void> =>
  record(change, { action, namespace, subject: id, details: { origin: new URL(url).origin, actions } });

export async function createWebhook(context: Context, given: WebhookInput): Promise<Webhook & { secret: string }> {
  need(context, "admin", NAMESPACE_PATTERN.check(given?.namespace, "namespace"));
  const { url, namespace, actions = [] } = WEBHOOK_INPUT.read(given, "The webhook");
  const { store, caller } = context;
  store.reach.checkLiteral(new URL(url));
  const secret = SECRET_PREFIX + randomBytes(32).toString("base64");
  const row: Row = { id: randomUUID(), namespace, url, secret, actions: JSON.stringify(actions), created_at: now() };
  await store.write(async (db) => {
    const others = await db.selectFrom("pp_webhooks").select("id").where("namespace", "=", namespace).execute();
    if (others.length >= MOST_IN_A_NAMESPACE)
      throw conflict(`"${namespace}" has ${MOST_IN_A_NAMESPACE} webhooks, which is the most. Remove one first.`);
    // First, so that it is not sent its own creation before its receiver can have the secret.
    await recordWebhook({ db, caller }, "webhook.create", toWebhook(row));
    await db.insertInto("pp_webhooks").values(row).execute();
  });
  return { ...toWebhook(row), secret };
}

export async function listWebhooks({ store, caller }: Context): Promise<Webhook[]> {
  if (!caller.grants.some(({ level }) => level === "admin"))
    throw new HubError("hub-forbidden", "This key has no admin access.");
  const rows = await store.db.selectFrom("pp_webhooks").selectAll().orderBy("created_at").orderBy("id").execute();
  return rows.filter(({ namespace }) => holds(caller, "admin", namespace)).map(toWebhook);
}

async function managed(context: Context, id: string): Promise<Webhook> {
  const webhook = (await listWebhooks(context)).find((candidate) => candidate.id === id);
  if (!webhook) throw notFound("There is no such webhook, or this key cannot manage it.");
  return webhook;
}

export async function removeWebhook(context: Context, id: string): Promise<void> {
  const webhook = await managed(context, id);
  await context.store.write(async (db) => {
    await db.deleteFrom("pp_deliveries").where("webhook_id", "=", id).execute();
    const { numDeletedRows } = await db.deleteFrom("pp_webhooks").where("id", "=", id).executeTakeFirstOrThrow();
    if (numDeletedRows) await recordWebhook({ db, caller: context.caller }, "webhook.remove", webhook);
  });
}

const toDelivery = ({ id, event_id, status, attempts, outcome, due_at }: Tables["pp_deliveries"]): Delivery => ({
  id,
  eventId: event_id,
  status,
  attempts,
  ...(outcome !== null && { outcome }),
  ...(status === "pending" && { nextAttemptAt: due_at }),
});

export async function listDeliveries(context: Context, id: string, paging?: Paging): Promise<Page<Delivery>> {
  await managed(context, id);
  const { fetch, after, page } = pager<[string]>(paging, [""]);
  let query = context.store.db.selectFrom("pp_deliveries").selectAll().where("webhook_id", "=", id);
  if (after) query = query.where("event_id", "<", after[0]);
  return page(
    await query.orderBy("event_id", "desc").limit(fetch).execute(),
    ({ event_id }) => [event_id],
    (kept) => kept.map(toDelivery),
  );
}
