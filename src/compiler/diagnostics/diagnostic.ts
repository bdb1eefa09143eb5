import { PromptPackError } from "../../runtime/error.js";
import { normalPath } from "../../support/files.js";
import { LIMITS } from "../limits.js";
import { type Finding, isError, type Report } from "./finding.js";
import { formatDiagnostics } from "./format.js";
import type { Place, Source } from "./place.js";
import { maskSecrets } from "./secrets.js";
import type { Diagnostic, Location } from "./types.js";

export type { Diagnostic };

/** What the compiler's classes throw. `compile()` returns the diagnostics instead. */
export class CompileError extends PromptPackError {
  constructor(readonly diagnostics: Diagnostic[]) {
    super("compile-failed", formatDiagnostics(diagnostics).trimEnd());
  }
}

const lineStarts = new WeakMap<Source, number[]>();

function lineAt(source: Source, offset: number): { line: number; start: number } {
  const starts = lineStarts.get(source) ?? [0, ...Array.from(source.text.matchAll(/\n/g), ({ index }) => index + 1)];
  lineStarts.set(source, starts);
  const index = starts.findLastIndex((start) => start <= offset);
  return { line: index + 1, start: starts[index] ?? 0 };
}

function locationOf(place: Place, root: string): Location {
  const { text, file } = place.source;
  const range = place.source.locate(place);
  const offset = Math.min(range.start, text.trimEnd().length);
  const { line, start } = lineAt(place.source, offset);
  const lineEnd = text.indexOf("\n", offset);
  const end = lineEnd < 0 ? text.length : lineEnd;
  return {
    file: normalPath(root, file),
    line,
    column: offset - start + 1,
    length: Math.max(1, Math.min(range.end, end) - offset),
    lineText: maskSecrets(text.slice(start, end)),
  };
}

function toDiagnostic({ code, severity, message, hint, place, related }: Finding, root: string): Diagnostic {
  const notes = related ? [{ message: related.message, ...locationOf(related.place, root) }] : [];
  for (let tag = place?.includedFrom; tag; tag = tag.includedFrom) {
    notes.push({ message: "included from here", ...locationOf(tag, root) });
  }
  return { code, severity, message: maskSecrets(message), hint, ...(place && locationOf(place, root)), notes };
}

/** In order of position, with one entry for a fault that several prompts or packs share. */
export function sortedUnique(diagnostics: Diagnostic[]): Diagnostic[] {
  const unique = new Map<string, Diagnostic>();
  for (const diagnostic of diagnostics) {
    const { file, line, column, code, message } = diagnostic;
    const key = JSON.stringify([file, line, column, code, message]);
    if (!unique.has(key)) unique.set(key, diagnostic);
  }
  const byFile = ({ file: a = "" }: Diagnostic, { file: b = "" }: Diagnostic): number => (a < b ? -1 : a > b ? 1 : 0);
  return [...unique.values()].sort(
    (a, b) => byFile(a, b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}

/** Finding a position costs time, and no one reads the thousandth fault of a file. Errors come first. */
function capped(findings: Finding[]): Finding[] {
  const byFile = new Map<string | undefined, Map<string, Finding>>();
  const documents = new Map<Source | undefined, number>();
  for (const finding of findings) {
    const { code, message, place } = finding;
    documents.set(place?.source, documents.get(place?.source) ?? documents.size);
    const found = byFile.get(place?.source.file) ?? new Map<string, Finding>();
    const key = JSON.stringify([code, message, place?.path, place?.part, documents.get(place?.source)]);
    byFile.set(place?.source.file, found.has(key) ? found : found.set(key, finding));
  }
  return [...byFile.values()].flatMap((found) => {
    const all = [...found.values()].sort((a, b) => Number(isError(b)) - Number(isError(a)));
    const [next] = all.slice(LIMITS.diagnosticsPerFile);
    if (!next) return all;
    const message = `${next.message} This file has ${all.length - LIMITS.diagnosticsPerFile - 1} more faults, which are not shown.`;
    return all.length === LIMITS.diagnosticsPerFile + 1
      ? all
      : [...all.slice(0, LIMITS.diagnosticsPerFile), { ...next, message }];
  });
}

/** `root` is the way from the working folder to the project's root. */
export const toDiagnostics = (findings: Finding[], root = ""): Diagnostic[] =>
  sortedUnique(capped(findings).map((finding) => toDiagnostic(finding, root)));

/** Throws all the findings if one of them is an error. */
export function throwErrors(findings: Finding[], root = ""): void {
  if (findings.some(isError)) throw new CompileError(toDiagnostics(findings, root));
}

/** Runs a step that reports its faults, and throws them if one is an error. */
export function orThrow<T>(step: (report: Report) => T): T {
  const findings: Finding[] = [];
  const result = step((finding) => findings.push(finding));
  throwErrors(findings);
  return result;
}
