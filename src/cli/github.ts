import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import type { Diagnostic } from "../compiler/index.js";
import { hasLocation } from "../compiler/service.js";
import { normalPath } from "../support/files.js";

const escapeData = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);

const withoutLinks = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** GitHub looks for a file from the top of the checkout, wherever the step runs, and follows no links. */
function fromCheckout(file: string): string {
  const checkout = process.env.GITHUB_WORKSPACE || ".";
  const real = normalPath(relative(withoutLinks(checkout), withoutLinks(file)));
  const isInside = !real.startsWith("../") && !isAbsolute(real);
  return isInside ? real : normalPath(relative(checkout, file));
}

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
