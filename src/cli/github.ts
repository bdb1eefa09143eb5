import { relative } from "node:path";
import type { Diagnostic } from "../compiler/index.js";
import { hasLocation } from "../compiler/service.js";
import { normalPath } from "../support/files.js";

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

/** GitHub looks for a file from the top of the checkout, wherever the step runs. */
const fromCheckout = (file: string): string => normalPath(relative(process.env.GITHUB_WORKSPACE || ".", file));

/** A diagnostic as the workflow command that annotates its line in a pull request. */
export function githubAnnotation(diagnostic: Diagnostic): string {
  const { severity, code, message, hint, notes } = diagnostic;
  const location = hasLocation(diagnostic) && {
    file: fromCheckout(diagnostic.file),
    line: diagnostic.line,
    col: diagnostic.column,
    endColumn: diagnostic.column + diagnostic.length - 1,
  };
  const properties = Object.entries({ ...location, title: code }).map(
    ([name, value]) => `${name}=${escapeProperty(String(value))}`,
  );
  const related = notes.map((note) => `${fromCheckout(note.file)}:${note.line}:${note.column}: ${note.message}`);
  return `::${severity} ${properties.join(",")}::${escapeData([message, ...related, hint].join("\n"))}\n`;
}
