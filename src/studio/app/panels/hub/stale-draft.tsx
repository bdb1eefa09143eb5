import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Draft, HubApi, SourceFiles } from "../../../../client/api.js";
import { own } from "../../../../runtime/values.js";
import { inFormOf, plainText } from "../../../../support/saved-form.js";
import { isNotFound } from "../../api.js";
import { Notice } from "../../components/layout.js";
import { useAnswer } from "../../components/use-answer.js";
import { merge } from "../../editor/merge.js";
import { refresh } from "../../state/sync.js";
import { Check, FormDialog, TextField } from "../forms.js";
import { ChangesBetween } from "./changes.js";
import { refOf } from "./listing.js";

type Content = SourceFiles[string] | undefined;

interface Merged {
  /** A file that clashes is the draft's. */
  files: SourceFiles;
  /** With the text that the newer version has. */
  clashes: { path: string; theirs: Content }[];
}

const isSame = (one: Content, other: Content): boolean => JSON.stringify(one) === JSON.stringify(other);

function mergeFiles(base: SourceFiles, draft: SourceFiles, newer: SourceFiles): Merged {
  const files = new Map<string, SourceFiles[string]>();
  const clashes: Merged["clashes"] = [];
  for (const path of Object.keys({ ...draft, ...newer })) {
    const [common, mine, theirs] = [base, draft, newer].map((side) => own(side, path) as Content);
    let content = isSame(mine, common) ? theirs : mine;
    if (!isSame(mine, common) && !isSame(theirs, common) && !isSame(mine, theirs)) {
      const isText = typeof common === "string" && typeof mine === "string" && typeof theirs === "string";
      const joined = isText ? merge(common, mine, theirs) : undefined;
      if (joined === undefined) clashes.push({ path, theirs });
      content = joined ?? mine;
    }
    if (content !== undefined) files.set(path, content);
  }
  return { files: Object.fromEntries(files), clashes };
}

async function mergeDraft(hub: HubApi, ref: string, { base, behind }: Omit<Draft, "files">): Promise<Merged> {
  const filesAt = async (version?: string): Promise<SourceFiles> =>
    version ? (await hub.resolve(`${ref}:${version}`)).files : {};
  // A base that was removed leaves nothing in common, so every difference is then for the user to settle.
  const common = filesAt(base).catch((error: unknown) => (isNotFound(error) ? {} : Promise.reject(error)));
  const [old, { files }, newer] = await Promise.all([common, hub.getDraft(ref), filesAt(behind)]);
  return mergeFiles(old, files, newer);
}

interface Props {
  hub: HubApi;
  draft: Omit<Draft, "files">;
  onMerged(): void;
  onClose(): void;
}

/** Brings into a draft what was published since it began, so that publishing it undoes nothing. */
export function MergeDialog({ hub, draft, onMerged, onClose }: Props): JSX.Element {
  const { base, behind = "", etag, kind } = draft;
  const ref = refOf(draft);
  const { value: merged, failure } = useAnswer(() => mergeDraft(hub, ref, draft), [etag, behind]);
  const [joined, setJoined] = useState<Record<string, string>>({});
  const [isSettled, setSettled] = useState(false);
  const files: SourceFiles = { ...merged?.files, ...joined };
  const save = async (): Promise<void> => {
    await hub.saveDraft(ref, { kind, files, base: behind, ifMatch: etag }).finally(refresh);
  };
  const hasClashes = merged !== undefined && merged.clashes.length > 0;
  return (
    <FormDialog
      title={`Merge ${behind} into the draft`}
      action="Merge and review"
      isWide
      isBlocked={!merged || (hasClashes && !isSettled)}
      onSubmit={save}
      onDone={onMerged}
      onClose={onClose}
    >
      <Notice tone="warning">
        {base ? `The draft began from ${base}` : "The draft began before any version"}, and {behind} was published
        since. Publishing the draft as it is would undo those changes.
      </Notice>
      {base && <ChangesBetween hub={hub} of={draft} from={base} to={behind} />}
      {failure && <Notice tone="error">{failure}</Notice>}
      {merged && !hasClashes && <p>The edits touch different lines, so the merged draft has both.</p>}
      {merged?.clashes.map(({ path, theirs }) => {
        const mine = own(files, path);
        return (
          <section key={path} class="card stack" aria-label={path}>
            <p>
              Both changed the same part of <code>{path}</code>.{" "}
              {typeof mine === "string"
                ? "Edit the draft's text so that it has what you want of each."
                : "The draft's side stays."}
            </p>
            <div class="release-fields clash">
              <div class="field">
                <span class="field-note">In {behind}</span>
                <pre class="code">{typeof theirs === "string" ? theirs : theirs ? "(No text)" : "(Removed)"}</pre>
              </div>
              {typeof mine === "string" && (
                <TextField
                  label="In the draft"
                  isLong
                  value={plainText(mine)}
                  onChange={(text) => setJoined({ ...joined, [path]: inFormOf(mine, text) })}
                />
              )}
            </div>
          </section>
        );
      })}
      {hasClashes && (
        <Check label={`The draft has all that I want of ${behind}`} value={isSettled} onChange={setSettled} />
      )}
    </FormDialog>
  );
}
