import type { JSX } from "preact";
import type { HubApi, VersionDiff, VersionSummary } from "../../../../client/api.js";
import { Diff } from "../../components/diff.js";
import { Badge, Group, Notice } from "../../components/layout.js";
import { useAnswer } from "../../components/use-answer.js";
import { WordDiff } from "../../components/word-diff.js";
import { refOf } from "./listing.js";

const TONES = { major: "error", minor: "info", patch: undefined, none: undefined } as const;

export const Grade = ({ bump }: Pick<VersionDiff, "bump">): JSX.Element => (
  <Badge tone={TONES[bump]}>{bump === "none" ? "renders the same" : bump}</Badge>
);

/** What a model or a caller would notice, with fragments inlined. The files' own diff is folded away below. */
export function Changes({ diff: { changes, diff, to } }: { diff: VersionDiff }): JSX.Element {
  return (
    <>
      {changes.length === 0 && <p class="muted">Nothing changes for a model or a caller.</p>}
      <ul class="changes">
        {changes.map((change, index) => (
          <li key={index}>
            <Grade bump={change.bump} /> {change.message}
            {change.diff && <WordDiff unified={change.diff} />}
          </li>
        ))}
      </ul>
      {diff && to.kind !== "pack" && (
        <Group title="Source files" isClosed={changes.length > 0}>
          <Diff text={diff} />
        </Group>
      )}
    </>
  );
}

/** `from` and `to` select versions of the same name as `of`. */
export function ChangesBetween(props: {
  hub: HubApi;
  of: Pick<VersionSummary, "namespace" | "name">;
  from: string;
  to: string;
}): JSX.Element {
  const { hub, from, to } = props;
  const { value, failure, isCurrent } = useAnswer(() => hub.diff(refOf(props.of), from, to), [from, to]);
  if (isCurrent && failure) return <Notice tone="error">{failure}</Notice>;
  return isCurrent && value ? <Changes diff={value} /> : <p class="muted">Comparing…</p>;
}
