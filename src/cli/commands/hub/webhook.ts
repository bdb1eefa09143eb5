import type { AuditAction, Delivery, Webhook } from "../../../client/api.js";
import { allPages } from "../../../client/paging.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printResult, printTable } from "../../hub/report.js";

const WEBHOOKS: Columns<Webhook> = {
  id: ({ id }) => id,
  namespace: ({ namespace }) => namespace,
  url: ({ url }) => url,
  actions: ({ actions }) => actions?.join(", ") ?? "all",
};

const DELIVERIES: Columns<Delivery> = {
  event: ({ eventId }) => eventId,
  status: ({ status }) => status,
  attempts: ({ attempts }) => attempts,
  "next attempt": ({ nextAttemptAt }) => nextAttemptAt,
  outcome: ({ outcome }) => outcome,
};

export const create = (
  flags: HubFlags & { action?: AuditAction[] },
  namespace: string,
  url: string,
): Promise<ExitCode> =>
  runOnHub(flags, async (hub, place) => {
    const webhook = await hub.createWebhook({ namespace, url, actions: flags.action });
    process.stderr.write(`Created the webhook ${webhook.id} in ${place}. Its secret is shown only this once.\n`);
    printResult(flags, webhook, webhook.secret);
  });

export const list = (flags: HubFlags): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => printTable(flags, await hub.listWebhooks(), WEBHOOKS, "There are no webhooks."));

export const remove = (flags: HubFlags, id: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    await hub.removeWebhook(id);
    printResult(flags, { removed: id }, "Removed the webhook.");
  });

export const deliveries = (flags: HubFlags, id: string): Promise<ExitCode> =>
  runOnHub(flags, async (hub) =>
    printTable(
      flags,
      await allPages((paging) => hub.listDeliveries(id, paging)),
      DELIVERIES,
      "There are no deliveries.",
    ),
  );
