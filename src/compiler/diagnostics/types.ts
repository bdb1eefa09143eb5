import type { Severity } from "./finding.js";

export interface Location {
  /** With forward slashes. Relative to the working folder, unless the project names the file by an absolute path. */
  file: string;
  /** From 1. */
  line: number;
  /** From 1, in UTF-16 units, as editors count. */
  column: number;
  /** How much of the line is at fault. */
  length: number;
  /** The whole line, for a code frame. A likely secret in it is masked. */
  lineText: string;
}

export interface DiagnosticNote extends Location {
  message: string;
}

/** A fault in the sources. It has no location only if no file is to blame. */
export interface Diagnostic extends Partial<Location> {
  code: string;
  severity: Severity;
  message: string;
  hint: string;
  /** Related places, such as the chain of tags that included a fragment. */
  notes: DiagnosticNote[];
}
