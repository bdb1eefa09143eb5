export const AUDIT_ACTIONS = [
  "version.publish",
  "version.remove",
  "alias.move",
  "alias.remove",
  "asset.add",
  "asset.remove",
  "environment.set",
  "environment.remove",
  "namespace.set",
  "key.create",
  "key.revoke",
  "webhook.create",
  "webhook.remove",
  "hub.import",
] as const;

export type AuditAction = (typeof AUDIT_ACTIONS)[number];

/** One change to a hub. */
export interface AuditEvent {
  /** Ids sort in the order of the changes. */
  id: string;
  /** In RFC 3339. */
  at: string;
  action: AuditAction;
  /** For a key, a webhook or an import, it may be `acme/*` or `*`. */
  namespace: string;
  /** `namespace/name` for a version, an alias or an asset, the id of a key or a webhook, and otherwise the namespace. */
  subject: string;
  /** The key that made the change. Whoever opens the database itself has the id "owner". */
  key: { id: string; name: string };
  /** The name that the caller claimed, if it is not the key's. */
  author?: string;
  /** What changed, such as `{ alias, from, to }`. */
  details: Record<string, unknown>;
}

export interface AuditFilter {
  namespace?: string;
  /** `namespace/name`, which may have been removed. */
  ref?: string;
  action?: AuditAction;
  /** The id or the name of the key that made the change. */
  key?: string;
  /** In RFC 3339. */
  since?: string;
}

export interface WebhookInput {
  url: string;
  /** A namespace, `acme/*` or `*`. */
  namespace: string;
  /** The default is all. */
  actions?: AuditAction[];
}

export interface Webhook extends WebhookInput {
  id: string;
  createdAt: string;
}

/** One event on its way to one webhook. */
export interface Delivery {
  /** The `webhook-id` header of every attempt. */
  id: string;
  eventId: string;
  status: "pending" | "delivered" | "failed";
  attempts: number;
  /** Of the last attempt, such as "HTTP 503". */
  outcome?: string;
  nextAttemptAt?: string;
}
