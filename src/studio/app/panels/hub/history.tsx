import type { ComponentType, JSX } from "preact";
import { useState } from "preact/hooks";
import type { VersionSummary } from "../../../../client/api.js";
import { allPages } from "../../../../client/paging.js";
import { parseReference } from "../../../../client/reference.js";
import { Button } from "../../components/controls.js";
import { Badge, Empty, Group, Notice } from "../../components/layout.js";
import { useAnswer } from "../../components/use-answer.js";
import type { HubWorkspace } from "../../hub-workspace.js";
import { revision } from "../../state/session.js";
import { AuditLog } from "./audit-log.js";
import { byline } from "./listing.js";
import { RollbackDialog } from "./rollback.js";
import { AliasDialog, DiffDialog, type VersionProps } from "./version-dialogs.js";

const SHOWN_AT_ONCE = 30;

async function historyOf(home: HubWorkspace, ref: string) {
  const { hub } = home;
  const isPublished = (await home.latestOf(ref)) !== undefined;
  home.key.value ??= await hub.whoami();
  if (!isPublished) return { versions: [], moves: [], isRecent: true };
  const [versions, moves, isRecent] = await Promise.all([
    allPages((paging) => hub.listVersions(ref, paging)),
    hub.aliasHistory(ref),
    home.isRecent(),
  ]);
  return { versions, moves: moves.items, isRecent };
}

export function History({ home, reference }: { home: HubWorkspace; reference: string }): JSX.Element {
  const { value, failure } = useAnswer(() => historyOf(home, reference), [revision.value]);
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  const [asked, ask] = useState<{ Dialog: ComponentType<VersionProps>; version: VersionSummary }>();
  if (!value) return failure ? <Notice tone="error">{failure}</Notice> : <p class="muted">Asking the hub…</p>;
  const { versions, moves } = value;
  if (versions.length === 0) return <Empty title="Not published yet">Each version that is published shows here.</Empty>;
  const canWrite = home.canWrite(parseReference(reference).namespace);
  return (
    <>
      {failure && <Notice tone="error">{failure}</Notice>}
      <h3>History</h3>
      <ol class="history" aria-label="Versions">
        {versions.slice(0, shown).map((version, index) => {
          const action = (label: string, Dialog: ComponentType<VersionProps>): JSX.Element => (
            <Button tone="quiet" onClick={() => ask({ Dialog, version })}>
              {label}
            </Button>
          );
          return (
            <li key={version.id} aria-label={version.version}>
              <div class="row">
                <b>{version.version}</b>
                {index === 0 && <Badge>latest</Badge>}
                {version.aliases.map((alias) => (
                  <Badge key={alias} tone="info">
                    {alias}
                  </Badge>
                ))}
                <span class="field-note push">{byline(version.author, version.createdAt)}</span>
              </div>
              {version.changelog && <p>{version.changelog}</p>}
              <div class="version-actions">
                {index < versions.length - 1 && action("Changes", DiffDialog)}
                {canWrite && action("Move alias…", AliasDialog)}
                {canWrite && index > 0 && action("Roll back…", RollbackDialog)}
              </div>
            </li>
          );
        })}
      </ol>
      {versions.length > shown && <Button onClick={() => setShown(shown + SHOWN_AT_ONCE)}>Show older versions</Button>}
      {canWrite && value.isRecent && <AuditLog hub={home.hub} reference={reference} />}
      {!(canWrite && value.isRecent) && moves.length > 0 && (
        <Group title="Latest moves of aliases" isClosed>
          {moves.map(({ alias, version, author, at }, index) => (
            <div class="row" key={index}>
              {version ? `${alias} → ${version}` : `${alias} removed`}
              <span class="field-note push">{byline(author, at)}</span>
            </div>
          ))}
        </Group>
      )}
      {asked && (
        <asked.Dialog
          hub={home.hub}
          version={asked.version}
          versions={versions}
          canExpect={value.isRecent}
          onClose={() => ask(undefined)}
        />
      )}
    </>
  );
}
