import { AUDIT_ACTIONS } from "../../client/audit.js";
import type { Argument, CommandGroup, CommandSpec } from "../command.js";
import { HUB_FLAGS, NAMESPACE } from "./flags.js";

const ACTION = { name: "action", choices: [...AUDIT_ACTIONS] };
const WEBHOOK_ID: Argument = { name: "id", about: "the webhook's id" };

export const LOG: CommandSpec = {
  name: "log",
  about: "show who changed what, newest first",
  argument: { name: "ref", about: "only this namespace/name", isOptional: true },
  flags: [
    { ...NAMESPACE, about: "only in this namespace" },
    { long: "action", value: ACTION, about: "only of this kind" },
    { long: "key", value: { name: "id|name" }, about: "only by this key" },
    { long: "since", value: { name: "when" }, about: "a date, a time, or a span such as 12h or 7d" },
    { long: "limit", value: { name: "count" }, about: "the most events to show; the default is 100" },
    ...HUB_FLAGS,
  ],
  load: () => import("../commands/hub/log.js"),
};

export const WEBHOOKS: CommandGroup = {
  name: "webhook",
  about: "send the log's events to other services",
  commands: [
    {
      name: "create",
      about: "add a webhook, and print its signing secret this once",
      argument: [
        { name: "namespace", about: "whose events to send: a namespace, acme/* or *" },
        { name: "url", about: "where to send them" },
      ],
      flags: [{ long: "action", value: { ...ACTION, repeats: true }, about: "only of this kind" }, ...HUB_FLAGS],
      load: async () => ({ run: (await import("../commands/hub/webhook.js")).create }),
    },
    {
      name: "list",
      about: "list the webhooks, without their secrets",
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/webhook.js")).list }),
    },
    {
      name: "deliveries",
      about: "show what a webhook was sent, and what is waiting",
      argument: WEBHOOK_ID,
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/webhook.js")).deliveries }),
    },
    {
      name: "remove",
      about: "remove a webhook",
      argument: WEBHOOK_ID,
      flags: HUB_FLAGS,
      load: async () => ({ run: (await import("../commands/hub/webhook.js")).remove }),
    },
  ],
};
