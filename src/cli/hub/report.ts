import type { MovedVersion, VersionSummary } from "../../client/api.js";
import { printable } from "../../support/wording.js";
import { diffText } from "../diff-report.js";
import type { JsonFlag } from "../flags.js";
import { paint, print, printJson, printLine, printProblem } from "../output.js";

export type Columns<T> = Record<string, (item: T) => string | number | undefined>;

export const shortRef = ({ namespace, name, version }: VersionSummary): string => `${namespace}/${name}:${version}`;

export const printResult = ({ json }: JsonFlag, result: unknown, sentence: string): void =>
  json ? printJson(result) : printLine(sentence);

/** How a change may break callers, on standard error. */
export function printRisks({ warnings = [], aliasDiff }: Pick<MovedVersion, "warnings" | "aliasDiff">): void {
  for (const warning of warnings) printProblem("warning", warning);
  if (aliasDiff) process.stderr.write(diffText(aliasDiff, [aliasDiff.from.version, aliasDiff.to.version]));
}

/** A table, without the columns that would be empty. */
export function printTable<T>(flags: JsonFlag, items: T[], columns: Columns<T>, ifEmpty: string): void {
  if (flags.json || items.length === 0) {
    printResult(flags, items, ifEmpty);
    return;
  }
  const padded = Object.entries(columns).flatMap(([title, read]) => {
    const cells = items.map((item) => printable(`${read(item) ?? ""}`.replace(/\s*\n\s*/g, " ")));
    const width = cells.reduce((most, { length }) => Math.max(most, length), title.length);
    return cells.some(Boolean) ? [[title.toUpperCase(), ...cells].map((cell) => cell.padEnd(width))] : [];
  });
  const line = (row: number): string =>
    padded
      .map((cells) => cells[row])
      .join("  ")
      .trimEnd();
  print(`${[paint("strong", line(0)), ...items.map((_item, index) => line(index + 1))].join("\n")}\n`);
}
