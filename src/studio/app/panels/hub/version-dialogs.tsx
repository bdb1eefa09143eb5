import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { HubApi, VersionSummary } from "../../../../client/api.js";
import { Button, Field, Select } from "../../components/controls.js";
import { Dialog } from "../../components/layout.js";
import { notify } from "../../state/notices.js";
import { refresh } from "../../state/sync.js";
import { FormDialog, TextField } from "../forms.js";
import { ChangesBetween } from "./changes.js";
import { refOf } from "./listing.js";

export interface VersionProps {
  hub: HubApi;
  version: VersionSummary;
  /** Newest first. */
  versions: VersionSummary[];
  /** Whether the hub can refuse to move an alias that has moved since. */
  canExpect: boolean;
  onClose(): void;
}

export function DiffDialog({ hub, version, versions, onClose }: VersionProps): JSX.Element {
  const [from, setFrom] = useState((versions.find(({ revision }) => revision < version.revision) ?? version).id);
  const [to, setTo] = useState(version.id);
  const options = versions.map(({ id, version: number, aliases }) => ({
    value: id,
    label: [number, ...aliases].join(" · "),
  }));
  return (
    <Dialog title={`Changes in ${refOf(version)}`} isWide onClose={onClose}>
      <div class="field-grid">
        <Field label="From">
          {(control) => <Select {...control} value={from} options={options} onChange={setFrom} />}
        </Field>
        <Field label="To">{(control) => <Select {...control} value={to} options={options} onChange={setTo} />}</Field>
      </div>
      <ChangesBetween hub={hub} of={version} from={from} to={to} />
    </Dialog>
  );
}

export function AliasDialog({ hub, version, versions, canExpect, onClose }: VersionProps): JSX.Element {
  const [typed, setTyped] = useState("");
  const alias = typed.trim();
  const holder = versions.find(({ aliases }) => aliases.includes(alias));
  const movable = versions.flatMap(({ id, aliases }) => (id === version.id ? [] : aliases));
  const move = async (): Promise<void> => {
    const expect = canExpect ? (holder?.id ?? "none") : undefined;
    const { warnings = [] } = await hub.setAlias(`${refOf(version)}:${version.id}`, alias, { expect }).finally(refresh);
    for (const warning of warnings) notify(warning, "warning");
    notify(`${alias} points at ${version.version}`);
  };
  return (
    <FormDialog
      title={`Point an alias at ${version.version}`}
      action="Move alias"
      isWide
      onSubmit={move}
      onClose={onClose}
    >
      <TextField
        label="Alias"
        isRequired
        placeholder="Such as prod"
        hint={`${holder ? `It points at ${holder.version} now. ` : ""}Services that follow it will get ${version.version}.`}
        value={typed}
        onChange={setTyped}
      />
      {movable.length > 0 && (
        <div class="chips">
          {movable.map((each) => (
            <Button key={each} aria-pressed={each === alias} onClick={() => setTyped(each)}>
              {each}
            </Button>
          ))}
        </div>
      )}
      {holder && holder.id !== version.id && <ChangesBetween hub={hub} of={version} from={holder.id} to={version.id} />}
    </FormDialog>
  );
}
