import { choice, fields, INTEGER, list, named, TEXT, text } from "../../shape.js";
import { ACTION, AUDIT_QUERY } from "../../store/audit.js";
import { PAGING } from "../../store/paging.js";
import { WEBHOOK_INPUT } from "../../store/webhooks.js";
import { EVENT, page } from "../results.js";
import { operation } from "../route.js";
import { nativeRoutes } from "./native.js";

const WEBHOOK_FACTS = { id: TEXT, url: TEXT, namespace: TEXT, createdAt: TEXT };
const WEBHOOK_NOTES = { actions: list(ACTION) };
const DELIVERY = named(
  "Delivery",
  fields(
    { id: TEXT, eventId: TEXT, status: choice("pending", "delivered", "failed"), attempts: INTEGER },
    { outcome: TEXT, nextAttemptAt: TEXT },
  ),
);

export const AUDIT_ROUTES = nativeRoutes("Audit log and webhooks", {
  auditLog: operation({
    summary: "List who changed what, newest first",
    needs: "write",
    query: AUDIT_QUERY,
    result: page(EVENT),
    handle: ({ hub, params }) => hub.auditLog(params),
  }),
  createWebhook: operation({
    summary: "Send the log's events to a URL",
    needs: "admin",
    body: WEBHOOK_INPUT,
    result: fields({ ...WEBHOOK_FACTS, secret: text("It is given only this once.") }, WEBHOOK_NOTES),
    handle: ({ hub, body }) => hub.createWebhook(body),
  }),
  listWebhooks: operation({
    summary: "List the webhooks that this key administers",
    needs: "admin",
    result: list(named("Webhook", fields(WEBHOOK_FACTS, WEBHOOK_NOTES))),
    handle: ({ hub }) => hub.listWebhooks(),
  }),
  removeWebhook: operation({
    summary: "Remove a webhook, with what it has yet to be sent",
    needs: "admin",
    query: fields({ id: TEXT }),
    handle: ({ hub, params }) => hub.removeWebhook(params.id),
  }),
  listDeliveries: operation({
    summary: "List a webhook's deliveries, newest first",
    needs: "admin",
    query: fields({ id: TEXT }, PAGING),
    result: page(DELIVERY),
    handle: ({ hub, params: { id, ...paging } }) => hub.listDeliveries(id, paging),
  }),
});
