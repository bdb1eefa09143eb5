import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Bump, HubApi, PublishResult } from "../../../../client/api.js";
import { allPages } from "../../../../client/paging.js";
import type { Release, Released } from "../../../api.js";
import { Button, Segmented } from "../../components/controls.js";
import { Notice } from "../../components/layout.js";
import { useAnswer } from "../../components/use-answer.js";
import { counted } from "../../components/words.js";
import type { HubWorkspace } from "../../hub-workspace.js";
import { type SourceDocument, saves, unsaved } from "../../state/documents.js";
import { notify } from "../../state/notices.js";
import { refresh } from "../../state/sync.js";
import { FormDialog, TextField } from "../forms.js";
import { ChangesBetween } from "./changes.js";
import { refOf } from "./listing.js";
import { Review } from "./review.js";

const TYPING_MS = 300;

const BUMPS: { value: Bump | "auto"; label: string }[] = [
  { value: "auto", label: "By the change" },
  { value: "patch", label: "Patch" },
  { value: "minor", label: "Minor" },
  { value: "major", label: "Major" },
];

interface Props {
  home: HubWorkspace;
  reference: string;
  publish(release: Release): Promise<Released>;
  onClose(): void;
}

interface Reviewed extends Released {
  /** The version that the alias points at until now, or "none". */
  expect?: string;
}

async function holderOf(home: HubWorkspace, reference: string, alias: string): Promise<string> {
  if (!(await home.latestOf(reference))) return "none";
  const versions = await allPages((paging) => home.hub.listVersions(reference, paging));
  return versions.find(({ aliases }) => aliases.includes(alias))?.version ?? "none";
}

/** Equal for two dry runs that would publish the same over the same. */
const outcomeOf = ({ results, expect, etag }: Reviewed): string =>
  JSON.stringify([
    etag,
    expect,
    results.map(({ created, version, diff }) => [created, version.version, diff?.from.id, diff?.changes]),
  ]);

function announce(results: PublishResult[]): void {
  const made = results.flatMap(({ created, version }) => (created ? `${refOf(version)} ${version.version}` : []));
  notify(made.length > 0 ? `Published ${made.join(", ")}` : `The alias points at ${results.at(-1)?.version.version}`);
}

function UnsavedFiles({ documents }: { documents: SourceDocument[] }): JSX.Element {
  return (
    <Notice tone="warning">
      <strong>These files have unsaved edits, which will not be published.</strong>
      <ul class="unsaved-files" aria-label="Unsaved files">
        {documents.map((document) => (
          <li key={document.path} class="row">
            <code>{document.path}</code>
            {document.failure.value}
            {document.conflict.value === undefined ? (
              <Button onClick={() => document.save()}>Save and include</Button>
            ) : (
              "It also changed elsewhere. Settle that in the editor."
            )}
          </li>
        ))}
      </ul>
    </Notice>
  );
}

function aliasHint(alias: string, review: Reviewed | undefined): string {
  const next = review?.results.at(-1)?.version.version;
  if (!alias || !review?.expect) return "Services that follow it get this version.";
  if (review.expect === next) return `${alias} points at ${next} already.`;
  return review.expect === "none"
    ? `${alias} is new, and will point at ${next}.`
    : `${alias} moves from ${review.expect} to ${next}.`;
}

/** An alias that lags takes in the versions that it skips too, which the item's own diff does not show. */
function SkippedChanges({
  hub,
  alias,
  review: { results, expect },
}: {
  hub: HubApi;
  alias: string;
  review: Reviewed;
}): JSX.Element | null {
  const last = results.at(-1);
  const newest = last?.created ? last.diff?.from : last?.version;
  if (!newest || !expect || expect === "none" || expect === newest.version) return null;
  return (
    <section class="card stack" aria-label="Earlier changes">
      <b>
        {alias} also gets the changes from {expect} to {newest.version}
      </b>
      <ChangesBetween hub={hub} of={newest} from={expect} to={newest.id} />
    </section>
  );
}

/** Publishes only what its review shows, which is the hub's own dry run. */
export function PublishDialog({ home, reference, publish, onClose }: Props): JSX.Element {
  const [step, setStep] = useState<Bump | "auto">("auto");
  const [changelog, setChangelog] = useState("");
  const [typedAlias, setAlias] = useState("");
  const [attempt, setAttempt] = useState(0);
  const alias = typedAlias.trim();
  const release = { bump: step === "auto" ? undefined : step, alias: alias || undefined };
  const dryRun = async (): Promise<Reviewed | undefined> => {
    if (!(await home.isRecent())) return undefined;
    const expect = release.alias && (await holderOf(home, reference, alias));
    return { expect, ...(await publish({ ...release, dryRun: true })) };
  };
  const { value: review, failure, isCurrent } = useAnswer(dryRun, [step, alias, saves.value, attempt], TYPING_MS);
  const submit = async (): Promise<void> => {
    try {
      const now = await dryRun();
      if (now && review && outcomeOf(now) !== outcomeOf(review))
        throw new Error("The files or the hub changed during the review, so nothing was published. Review it again.");
      const { expect, etag } = review ?? {};
      announce((await publish({ ...release, changelog: changelog.trim() || undefined, expect, etag })).results);
    } catch (error) {
      setAttempt(attempt + 1);
      throw error;
    } finally {
      await refresh();
    }
  };
  const left = unsaved.value.filter(({ path }) => review?.files.includes(path) ?? isCurrent);
  const count = review?.results.filter(({ created }) => created).length ?? 0;
  return (
    <FormDialog
      title={`Publish ${reference}`}
      action="Publish"
      isWide
      isBlocked={!isCurrent || failure !== undefined || (review && count === 0 && !alias)}
      note={review && !failure && (count > 0 ? counted(count, "new version") : "The hub has all of this already.")}
      onSubmit={submit}
      onClose={onClose}
    >
      {left.length > 0 && <UnsavedFiles documents={left} />}
      {failure && <Notice tone="error">{failure}</Notice>}
      {review && !failure && <Review results={review.results} isStale={!isCurrent} />}
      {!review && !failure && isCurrent && (
        <Notice tone="warning">
          This hub is of an earlier release, so it cannot show what would change. Publishing sends the saved files, and
          those of the fragments that they need.
        </Notice>
      )}
      {!review && !isCurrent && <p class="muted">Asking the hub what would change…</p>}
      <div class="release-fields">
        <fieldset class="fields">
          <legend>Version step</legend>
          <Segmented label="Version step" value={step} options={BUMPS} onChange={setStep} />
        </fieldset>
        <TextField
          label="Alias to move"
          placeholder="Optional, such as prod"
          hint={aliasHint(alias, isCurrent && !failure ? review : undefined)}
          value={typedAlias}
          onChange={setAlias}
        />
      </div>
      {review && isCurrent && !failure && <SkippedChanges hub={home.hub} alias={alias} review={review} />}
      <TextField
        label="Changelog"
        isLong
        placeholder="What changed, and why"
        value={changelog}
        onChange={setChangelog}
      />
    </FormDialog>
  );
}
