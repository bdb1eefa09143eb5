import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { HubApi, VersionSummary } from "../../../../client/api.js";
import { holds } from "../../../../client/grants.js";
import { messageOf } from "../../../../runtime/error.js";
import { Notice } from "../../components/layout.js";
import { useAnswer } from "../../components/use-answer.js";
import { notify } from "../../state/notices.js";
import { refresh } from "../../state/sync.js";
import { Check, FormDialog } from "../forms.js";
import { ChangesBetween } from "./changes.js";
import { refOf } from "./listing.js";
import type { VersionProps } from "./version-dialogs.js";

/** The aliases that this key may not move. */
async function lockedAliases(hub: HubApi, namespace: string): Promise<string[]> {
  if (holds(await hub.whoami(), "admin", namespace)) return [];
  return (await hub.listNamespaces()).find(({ name }) => name === namespace)?.protectedAliases ?? [];
}

export function RollbackDialog({ hub, version, versions: listed, canExpect, onClose }: VersionProps): JSX.Element {
  // The history goes on refreshing, but the user decides by what the dialog first showed.
  const [versions] = useState(listed);
  const [latest = version] = versions;
  const [ticked, setTicked] = useState(latest.aliases);
  const { value: locked, failure } = useAnswer(() => lockedAliases(hub, version.namespace), []);
  const ahead = versions
    .filter(({ revision }) => revision > version.revision)
    .flatMap((holder) => holder.aliases.map((alias) => ({ alias, holder })));
  const moving = ahead.filter(({ alias }) => ticked.includes(alias) && !locked?.includes(alias));

  async function rollBack(): Promise<void> {
    const ref = refOf(version);
    const expected = (holder?: VersionSummary): string | undefined => (canExpect ? holder?.id : undefined);
    const [first, ...others] = moving;
    const made = await hub.rollback(`${ref}:${version.id}`, { alias: first?.alias, expect: expected(first?.holder) });
    notify(`Published ${version.version} again, as ${made.version}`);
    const warnings = [...(made.warnings ?? [])];
    // The version is made, so a refusal from here on must not invite a second rollback.
    for (const { alias, holder } of others) {
      await hub.setAlias(`${ref}:${made.id}`, alias, { expect: expected(holder) }).then(
        (moved) => warnings.push(...(moved.warnings ?? [])),
        (error: unknown) => notify(`${alias} was not moved. ${messageOf(error)}`, "error"),
      );
    }
    for (const warning of warnings) notify(warning, "warning");
  }

  return (
    <FormDialog
      title={`Roll back to ${version.version}?`}
      action="Roll back"
      isDangerous
      isWide
      isBlocked={!locked}
      onSubmit={() => rollBack().finally(refresh)}
      onClose={onClose}
    >
      <p>
        This publishes {refOf(version)} {version.version} again as a new version, which services that follow{" "}
        <code>latest</code> then get. The history, a draft and the project's files stay as they are.
      </p>
      {failure && <Notice tone="error">{failure}</Notice>}
      {ahead.map(({ alias, holder }) =>
        locked?.includes(alias) ? (
          <Notice key={alias} tone="warning">
            {alias} stays at {holder.version}. It is protected, so only an admin may move it.
          </Notice>
        ) : (
          <Check
            key={alias}
            label={`Also move ${alias}, which points at ${holder.version}`}
            value={ticked.includes(alias)}
            onChange={(isOn) => setTicked(isOn ? [...ticked, alias] : ticked.filter((each) => each !== alias))}
          />
        ),
      )}
      <h3>What changes from {latest.version}</h3>
      <ChangesBetween hub={hub} of={version} from={latest.id} to={version.id} />
      {moving
        .filter(({ holder }) => holder !== latest)
        .map(({ alias, holder }) => (
          <section key={alias} class="stack" aria-label={`Changes for ${alias}`}>
            <h3>
              What changes for {alias}, from {holder.version}
            </h3>
            <ChangesBetween hub={hub} of={version} from={holder.id} to={version.id} />
          </section>
        ))}
    </FormDialog>
  );
}
