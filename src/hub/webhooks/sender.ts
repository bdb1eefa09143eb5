import { messageOf } from "../../runtime/error.js";
import { errorCode } from "../../support/files.js";
import { toEvent } from "../store/audit.js";
import { now, type Store } from "../store/store.js";
import type { Tables } from "../store/tables.js";
import { type Message, post } from "./post.js";

type Row = Tables["pp_deliveries"];

const POLL_MS = 1000;
const TIMEOUT_MS = 15_000;
/** How long an attempt is one server's own. If that server dies, another then takes over. */
const LEASE_MS = 60_000;
const CLOSING_MS = 1000;
const MOST_AT_ONCE = 50;
const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const KEPT_MS = 30 * 24 * HOUR_MS;
/** The pause after each failure. Together they span three days. */
const PAUSES_MS = [5000, MINUTE_MS, 5 * MINUTE_MS, ...[0.5, 2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR_MS)];
const GONE = 410;

const after = (ms: number): string => new Date(Date.now() + ms).toISOString();

function standingAfter(attempts: number, status?: number): Pick<Row, "status" | "due_at"> {
  if (status !== undefined && status >= 200 && status < 300) return { status: "delivered", due_at: now() };
  const pause = PAUSES_MS[attempts - 1];
  if (pause === undefined || status === GONE) return { status: "failed", due_at: now() };
  // The jitter keeps the retries of one outage from all arriving together.
  return { status: "pending", due_at: after(pause * (1 + Math.random() / 10)) };
}

/** Sends the deliveries that are due. Its writes bypass `store.write`, since no cached answer depends on them. */
export class WebhookSender {
  /** A server sends one at a time to each webhook, so a slow receiver holds up only its own. */
  private readonly draining = new Map<string, Promise<void>>();
  private readonly requests = new Set<AbortController>();
  private timer: NodeJS.Timeout | undefined;
  private polling: Promise<void> | undefined;
  private prunedAt = 0;
  private isFailing = false;
  private isClosed = false;

  constructor(private readonly store: Store) {}

  start(): void {
    if (this.isClosed) return;
    this.timer ??= setInterval(() => {
      this.polling ??= this.poll().finally(() => {
        this.polling = undefined;
      });
    }, POLL_MS).unref();
  }

  /** An attempt that is cut off counts as failed, and so is made again. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    const deadline = setTimeout(() => {
      for (const request of this.requests) request.abort(new Error("The hub stopped before the answer came."));
    }, CLOSING_MS);
    await this.polling;
    await Promise.all(this.draining.values());
    clearTimeout(deadline);
  }

  private due() {
    return this.store.db.selectFrom("pp_deliveries").where("status", "=", "pending").where("due_at", "<=", now());
  }

  private async poll(): Promise<void> {
    try {
      for (const { webhook_id } of await this.due().select("webhook_id").distinct().execute()) {
        if (this.draining.has(webhook_id) || this.draining.size >= MOST_AT_ONCE) continue;
        const drained = this.drain(webhook_id).catch(this.store.onError);
        this.draining.set(
          webhook_id,
          drained.finally(() => this.draining.delete(webhook_id)),
        );
      }
      if (Date.now() - this.prunedAt > HOUR_MS) await this.prune();
      this.isFailing = false;
    } catch (error) {
      // Once for each outage, and not once a second.
      if (!this.isFailing) this.store.onError(error);
      this.isFailing = true;
    }
  }

  private async prune(): Promise<void> {
    this.prunedAt = Date.now();
    await this.store.db
      .deleteFrom("pp_deliveries")
      .where("status", "in", ["delivered", "failed"])
      .where("due_at", "<", after(-KEPT_MS))
      .execute();
  }

  /** It stops at a failure, so that receivers which are down take turns with the others. */
  private async drain(webhookId: string): Promise<void> {
    while (!this.isClosed) {
      const row = await this.due()
        .selectAll()
        .where("webhook_id", "=", webhookId)
        .orderBy("event_id")
        .limit(1)
        .executeTakeFirst();
      if (!row) return;
      const attempts = row.attempts + 1;
      // Of several servers, only one finds the count unchanged.
      if (!(await this.update(row.id, row.attempts, { attempts, due_at: after(LEASE_MS) }))) return;
      const { status, outcome } = await this.attempt(row);
      const standing = standingAfter(attempts, status);
      await this.update(row.id, attempts, { ...standing, outcome });
      if (standing.status === "failed")
        this.store.onError(
          new Error(`The delivery ${row.id} to the webhook ${webhookId} has failed for good: ${outcome}`),
        );
      if (standing.status !== "delivered") return;
    }
  }

  private async update(id: string, attempts: number, changes: Partial<Row>): Promise<boolean> {
    const { numUpdatedRows } = await this.store.db
      .updateTable("pp_deliveries")
      .set(changes)
      .where("id", "=", id)
      .where("attempts", "=", attempts)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  private async messageFor({ id, webhook_id, event_id }: Row): Promise<Message | undefined> {
    const { db } = this.store;
    const webhook = await db.selectFrom("pp_webhooks").selectAll().where("id", "=", webhook_id).executeTakeFirst();
    const event = await db.selectFrom("pp_events").selectAll().where("id", "=", event_id).executeTakeFirst();
    return webhook && event && { id, url: webhook.url, secret: webhook.secret, event: toEvent(event) };
  }

  private async attempt(row: Row): Promise<{ status?: number; outcome: string }> {
    const message = await this.messageFor(row);
    if (!message) return { outcome: "Its webhook or its event is not in the hub." };
    const request = new AbortController();
    const deadline = setTimeout(() => request.abort(new Error(`No answer within ${TIMEOUT_MS / 1000} s.`)), TIMEOUT_MS);
    this.requests.add(request);
    try {
      const status = await post(message, this.store.reach, request.signal);
      return { status, outcome: `HTTP ${status}` };
    } catch (error) {
      // A failure to reach several addresses has no message of its own.
      return { outcome: messageOf(request.signal.reason ?? error) || `${errorCode(error)}` };
    } finally {
      clearTimeout(deadline);
      this.requests.delete(request);
    }
  }
}
