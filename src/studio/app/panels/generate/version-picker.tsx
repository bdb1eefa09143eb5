import type { JSX } from "preact";
import type { VersionSummary } from "../../../../client/api.js";
import { allPages } from "../../../../client/paging.js";
import { Select } from "../../components/controls.js";
import { type Answer, useAnswer } from "../../components/use-answer.js";
import { hubReference, hubWorkspace } from "../../hub-workspace.js";
import type { Lane, LaneVersion } from "../../state/playground.js";
import { revision } from "../../state/session.js";
import { labelOf, ownVersions, versionOf } from "./lanes.js";

async function publishedVersions(reference: string | undefined): Promise<VersionSummary[]> {
  const home = hubWorkspace();
  if (!home || !reference || !(await home.latestOf(reference))) return [];
  return allPages((paging) => home.hub.listVersions(reference, paging));
}

/** The open item's versions in the hub, newest first. The hub is asked only while a picker shows. */
export function usePublishedVersions(isWanted: boolean): Answer<VersionSummary[]> {
  const reference = isWanted ? hubReference() : undefined;
  const answer = useAnswer(() => publishedVersions(reference), [reference, revision.value]);
  const isOwn = answer.value?.every(({ namespace, name }) => `${namespace}/${name}` === reference);
  return { ...answer, value: isOwn ? answer.value : [] };
}

interface Props {
  label: string;
  lane: Lane;
  published: VersionSummary[];
  onChange(version: LaneVersion): void;
}

export function VersionPicker({ label, lane, published, onChange }: Props): JSX.Element {
  const chosen = versionOf(lane);
  const options: { value: LaneVersion; label: string }[] = [
    ...ownVersions().map((value) => ({ value, label: labelOf(value) })),
    ...published.map(({ version, aliases }) => ({
      value: `hub:${version}` as const,
      label: [version, ...aliases].join(" · "),
    })),
  ];
  // A column stays from item to item, and the next item may lack its version.
  if (!options.some(({ value }) => value === chosen)) options.push({ value: chosen, label: labelOf(chosen) });
  return <Select<LaneVersion> aria-label={label} value={chosen} options={options} onChange={onChange} />;
}
