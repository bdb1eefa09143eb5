import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AuditEvent, HubApi } from "../../../../client/api.js";
import { Button } from "../../components/controls.js";
import { Group, Notice } from "../../components/layout.js";
import { useAnswer } from "../../components/use-answer.js";
import { revision } from "../../state/session.js";
import { byline } from "./listing.js";

const PAGE = 30;

function deedOf({ action, details }: AuditEvent): string {
  const { version, alias, from, to, rollbackTo, draftSupersedes } = details;
  if (action === "version.publish") {
    if (rollbackTo) return `Rolled back to ${rollbackTo}, as ${version}`;
    return `Published ${version}${draftSupersedes ? `, without the changes of ${draftSupersedes}` : ""}`;
  }
  if (action === "version.remove") return `Removed ${version}`;
  if (action === "asset.add") return `Attached ${details.name} to ${version}`;
  if (action === "asset.remove") return `Removed the asset ${details.name} of ${version}`;
  if (action === "alias.move") return from ? `Moved ${alias} from ${from} to ${to}` : `Pointed ${alias} at ${to}`;
  return action === "alias.remove" ? `Removed the alias ${alias}` : action;
}

async function newestEvents(
  hub: HubApi,
  ref: string,
  pages: number,
): Promise<{ events: AuditEvent[]; hasMore: boolean }> {
  const events: AuditEvent[] = [];
  let cursor: string | undefined;
  do {
    const { items, next } = await hub.auditLog({ ref, limit: PAGE, cursor });
    events.push(...items);
    cursor = next;
  } while (cursor && events.length < pages * PAGE);
  return { events, hasMore: cursor !== undefined };
}

/** Who did what to one name. The hub shows it only to a key that can write there. */
export function AuditLog({ hub, reference }: { hub: HubApi; reference: string }): JSX.Element {
  const [pages, setPages] = useState(1);
  const { value, failure } = useAnswer(() => newestEvents(hub, reference, pages), [revision.value, pages]);
  return (
    <Group title="Audit log" isClosed>
      {failure && <Notice tone="error">{failure}</Notice>}
      <ol class="changes" aria-label="Audit log">
        {value?.events.map((event) => (
          <li class="row" key={event.id}>
            {deedOf(event)}
            <span class="field-note push">
              {byline(event.author ? `${event.author}, with the key ${event.key.name}` : event.key.name, event.at)}
            </span>
          </li>
        ))}
      </ol>
      {value?.hasMore && <Button onClick={() => setPages(pages + 1)}>Show older events</Button>}
    </Group>
  );
}
