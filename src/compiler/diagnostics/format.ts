import { printable } from "../../support/wording.js";
import type { Diagnostic, Location } from "./types.js";

export interface FormatOptions {
  /** Adds a terminal's colour codes. */
  color?: boolean;
}

const STYLES = { error: "1;31", warning: "1;33", note: "1;36", gutter: "34", strong: "1" };
type Paint = (style: keyof typeof STYLES, text: string) => string;

const FRAME_WIDTH = 120;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]|\p{Emoji_Presentation}/gu;

const widthOf = (text: string): number => [...printable(text).replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;

function frame(location: Location, gutter: number, mark: (carets: string) => string, paint: Paint): string[] {
  const { file, line, column, length, lineText } = location;
  const from = column > FRAME_WIDTH - 20 ? column - FRAME_WIDTH / 2 : 0;
  const to = from + FRAME_WIDTH;
  const lead = from > 0 ? "…" : "";
  const shown = lead + lineText.slice(from, to) + (to < lineText.length ? "…" : "");
  const before = widthOf(lead + lineText.slice(from, column - 1));
  const carets = Math.max(1, widthOf(lineText.slice(column - 1, Math.min(to, column - 1 + length))));
  const margin = " ".repeat(gutter);
  return [
    `${margin}${paint("gutter", "-->")} ${printable(file)}:${line}:${column}`,
    `${margin} ${paint("gutter", "|")}`,
    `${paint("gutter", `${String(line).padStart(gutter)} |`)} ${printable(shown)}`.trimEnd(),
    `${margin} ${paint("gutter", "|")} ${" ".repeat(before)}${mark("^".repeat(carets))}`,
  ];
}

export const hasLocation = (diagnostic: Diagnostic): diagnostic is Diagnostic & Location =>
  diagnostic.line !== undefined;

function formatOne(diagnostic: Diagnostic, paint: Paint): string {
  const { severity, code, message, hint, notes } = diagnostic;
  const gutter = Math.max(...[diagnostic, ...notes].map(({ line = 0 }) => String(line).length));
  const lines = [`${paint(severity, `${severity}[${code}]`)}${paint("strong", `: ${printable(message)}`)}`];
  if (hasLocation(diagnostic)) lines.push(...frame(diagnostic, gutter, (carets) => paint(severity, carets), paint));
  for (const note of notes) {
    lines.push(
      ...frame(note, gutter, (carets) => paint("note", `${"-".repeat(carets.length)} ${note.message}`), paint),
    );
  }
  lines.push(`${" ".repeat(gutter)} ${paint("gutter", "=")} ${paint("strong", "hint")}: ${printable(hint)}`);
  return `${lines.join("\n")}\n`;
}

/** Diagnostics as the command line prints them: each with its code frame and hint. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], { color }: FormatOptions = {}): string {
  const paint: Paint = (style, text) => (color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
  return diagnostics.map((diagnostic) => formatOne(diagnostic, paint)).join("\n");
}
