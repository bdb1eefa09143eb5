import { diffWordsWithSpace } from "diff";
import type { JSX } from "preact";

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

function Words({ old, next }: { old: string; next: string }): JSX.Element {
  const parts = diffWordsWithSpace(old, next, { maxEditLength: MOST_EDITS }) ?? [
    { value: old, removed: true, added: false },
    { value: next, removed: false, added: true },
  ];
  return (
    <>
      {parts.map(({ value, added, removed }, index) => {
        // A line break has no width, so a change of nothing else would not show.
        const shown = value.trim() === "" ? value.replaceAll("\n", "↵\n") : value;
        return added ? <ins key={index}>{shown}</ins> : removed ? <del key={index}>{shown}</del> : value;
      })}
    </>
  );
}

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
