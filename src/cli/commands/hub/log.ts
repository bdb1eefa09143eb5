import type { AuditAction, AuditEvent } from "../../../client/api.js";
import { isRecord, own } from "../../../runtime/values.js";
import { quote } from "../../../support/wording.js";
import { type ExitCode, UsageError } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { type Columns, printTable } from "../../hub/report.js";
import { timeFrom } from "../../hub/times.js";

type Flags = HubFlags & { namespace?: string; action?: AuditAction; key?: string; since?: string; limit?: string };

const LONGEST_CHANGE = 100;

const shown = (value: unknown): string => (value === undefined ? "none" : JSON.stringify(value));

function changeOf({ action, details }: AuditEvent): string {
  if (action.startsWith("version.")) return `${details.version}`;
  if (action.startsWith("alias.")) return `${details.alias}: ${details.from ?? "none"} -> ${details.to ?? "none"}`;
  if (action.startsWith("asset.")) return `${details.version}: ${details.name}`;
  if (action.startsWith("key.")) return `${details.name}`;
  if (action.startsWith("webhook.")) return `${details.origin}`;
  if (!isRecord(details.changed)) return JSON.stringify(details);
  const changes = Object.entries(details.changed).map(
    ([name, change]) => `${name} ${shown(own(change, "from"))} -> ${shown(own(change, "to"))}`,
  );
  return `${details.env ? `${details.env}: ` : ""}${changes.join(", ")}`;
}

const shortened = (text: string): string => (text.length > LONGEST_CHANGE ? `${text.slice(0, LONGEST_CHANGE)}…` : text);

const COLUMNS: Columns<AuditEvent> = {
  time: ({ at }) => at,
  // Two keys may have one name.
  key: ({ key }) => `${key.name} (${key.id.slice(0, 8)})`,
  author: ({ author }) => author,
  action: ({ action }) => action,
  subject: ({ subject }) => subject,
  change: (event) => shortened(changeOf(event)),
};

export function run(flags: Flags, ref?: string): Promise<ExitCode> {
  const { namespace, action, key, limit = "100" } = flags;
  if (!/^[1-9]\d*$/.test(limit))
    throw new UsageError(`--limit takes a whole number from 1, but it got ${quote(limit)}.`);
  const filter = { ref, namespace, action, key, since: timeFrom(flags.since, "ago") };
  return runOnHub(flags, async (hub) => {
    const events: AuditEvent[] = [];
    let cursor: string | undefined;
    do {
      const page = await hub.auditLog({ ...filter, cursor, limit: Math.min(1000, Number(limit) - events.length) });
      events.push(...page.items);
      cursor = page.next;
    } while (cursor && events.length < Number(limit));
    printTable(flags, events, COLUMNS, "There are no events.");
    if (cursor) process.stderr.write(`These are the newest ${limit}. Raise --limit for more.\n`);
  });
}
