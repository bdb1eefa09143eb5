import { diffWordsWithSpace } from "diff";
import { Fragment, type JSX } from "preact";

/** The search is quadratic in the words that differ. Past this many, the lines are shown as replaced. */
const MOST_EDITS = 1000;

interface Block {
  kind: "same" | "changed" | "gap";
  old: string[];
  next: string[];
}

/** Runs of lines that stayed or changed, with a gap between two hunks. */
function blocksOf(unified: string): Block[] {
  const blocks: Block[] = [];
  const lines = unified.split("\n");
  for (const line of lines.slice(lines.findIndex((each) => each.startsWith("@@")) + 1)) {
    const mark = line.charAt(0);
    if (mark === "" || mark === "\\") continue;
    const kind = mark === "@" ? "gap" : mark === " " ? "same" : "changed";
    if (blocks.at(-1)?.kind !== kind) blocks.push({ kind, old: [], next: [] });
    if (mark !== "+") blocks.at(-1)?.old.push(line.slice(1));
    if (mark !== "-") blocks.at(-1)?.next.push(line.slice(1));
  }
  return blocks;
}

const textOf = (lines: string[]): string => lines.map((line) => `${line}\n`).join("");

interface Stretch {
  isChanged: boolean;
  old: string;
  next: string;
}

/** Changed words with only spaces between them are one change, so that a new phrase can be read as a whole. */
function stretchesOf(old: string, next: string): Stretch[] {
  const parts = diffWordsWithSpace(old, next, { maxEditLength: MOST_EDITS });
  if (!parts) return [{ isChanged: true, old, next }];
  const stretches: Stretch[] = [];
  for (const [index, { value, added, removed }] of parts.entries()) {
    const isChanged = added || removed || (/^ +$/.test(value) && index > 0 && index < parts.length - 1);
    if (stretches.at(-1)?.isChanged !== isChanged) stretches.push({ isChanged, old: "", next: "" });
    const last = stretches.at(-1) as Stretch;
    if (!added) last.old += value;
    if (!removed) last.next += value;
  }
  return stretches;
}

/** A line break has no width, so a change of nothing else would not show. */
const visible = (text: string): string => (text.trim() === "" ? text.replaceAll("\n", "↵\n") : text);

const Words = (texts: { old: string; next: string }): JSX.Element => (
  <>
    {stretchesOf(texts.old, texts.next).map(({ isChanged, old, next }, index) =>
      isChanged ? (
        <Fragment key={index}>
          {old && <del>{visible(old)}</del>}
          {next && <ins>{visible(next)}</ins>}
        </Fragment>
      ) : (
        next
      ),
    )}
  </>
);

/** The unified diff of one text, with the words that changed marked in place. */
export const WordDiff = ({ unified }: { unified: string }): JSX.Element => (
  <pre class="code word-diff">
    {blocksOf(unified).map(({ kind, old, next }, index) => {
      if (kind === "changed") return <Words key={index} old={textOf(old)} next={textOf(next)} />;
      return kind === "same" ? (
        textOf(next)
      ) : (
        <span key={index} class="muted">
          {"⋯\n"}
        </span>
      );
    })}
  </pre>
);
