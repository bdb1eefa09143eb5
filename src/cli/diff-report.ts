import type { PackChange, PackDiff } from "../compiler/index.js";
import { plural, printable } from "../support/wording.js";
import { paint } from "./output.js";

type Versions = [old: string, next: string];

const HEADINGS = new Map([
  ["prompts", "Prompt"],
  ["tools", "Tool"],
]);

function sectionsOf(changes: PackChange[]): [heading: string, changes: PackChange[]][] {
  const sections = new Map<string, PackChange[]>();
  for (const change of changes) {
    const [kind = "", name] = change.path;
    const heading = HEADINGS.has(kind) ? `${HEADINGS.get(kind)} ${name}` : "Pack";
    sections.set(heading, [...(sections.get(heading) ?? []), change]);
  }
  return [...sections];
}

function sentenceOf({ message, path, tokens }: PackChange): string {
  // A message that starts with a bare field's name needs what holds the field.
  const holder = message.startsWith('"') ? path.slice(HEADINGS.has(path[0] ?? "") ? 2 : 0, -1).join(".") : "";
  const growth = tokens ? tokens.new - tokens.old : 0;
  const count = tokens ? ` Tokens: ${tokens.old} to ${tokens.new} (${growth < 0 ? "" : "+"}${growth}).` : "";
  return printable(`${holder && `In ${holder}, `}${message}${count}`);
}

const linesOf = (diff = ""): string[] => (diff === "" ? [] : diff.slice(0, -1).split("\n").map(printable));

const summaryOf = ({ bump, changes }: PackDiff, [old, next]: Versions): string =>
  printable(
    `${bump === "none" ? "No changes" : `${plural(changes.length, "change")}, graded ${bump}`}. ` +
      (old === next ? `The version is still ${old}.` : `The version went from ${old} to ${next}.`),
  );

const STYLES = { major: "error", minor: "warning", patch: "strong" } as const;

const colored = (line: string): string =>
  line.startsWith("+") ? paint("added", line) : line.startsWith("-") ? paint("removed", line) : line;

export const unifiedText = (diff: string): string =>
  linesOf(diff)
    .map((line) => `${colored(line)}\n`)
    .join("");

export function diffText(diff: PackDiff, versions: Versions): string {
  const sections = sectionsOf(diff.changes).flatMap(([heading, changes]) => [
    paint("strong", printable(heading)),
    ...changes.map((change) => `  ${paint(STYLES[change.bump], change.bump)}  ${sentenceOf(change)}`),
    ...changes.flatMap((change) => linesOf(change.diff).map(colored)),
    "",
  ]);
  return `${[...sections, summaryOf(diff, versions)].join("\n")}\n`;
}

/** A prompt's words must not become markup, a link or a mention in a pull request. */
export const escapeMarkdown = (text: string): string =>
  text.replace(/[\\`*_[\]<>|~&$#]/g, "\\$&").replace(/@(?=\w)/g, "@<!-- -->");

function fenced(lines: string[]): string[] {
  const longest = (lines.join("\n").match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = "`".repeat(longest + 1);
  return lines.length === 0 ? [] : [`${fence}diff`, ...lines, fence, ""];
}

export function diffMarkdown(diff: PackDiff, versions: Versions): string {
  const sections = sectionsOf(diff.changes).flatMap(([heading, changes]) => [
    `### ${escapeMarkdown(printable(heading))}`,
    "",
    ...changes.map((change) => `- **${change.bump}**: ${escapeMarkdown(sentenceOf(change))}`),
    "",
    ...changes.flatMap((change) => fenced(linesOf(change.diff))),
  ]);
  return ["## Prompt changes", "", escapeMarkdown(summaryOf(diff, versions)), "", ...sections].join("\n");
}
