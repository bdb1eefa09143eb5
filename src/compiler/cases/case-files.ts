import { posix } from "node:path";
import { normalPath } from "../../support/files.js";
import { fileOf, type PromptSource } from "../formats/entries.js";

export const isRowsFile = (file: string): boolean => /\.(?:[ct]sv|jsonl?|ndjson|ya?ml)$/i.test(file);

/** A test's `cases`, as a path from the project's root. */
export const caseFileOf = (prompt: PromptSource, cases: string): string =>
  normalPath(posix.dirname(fileOf(prompt)), cases);

/** Only `promptpack test` and `check` read these, so a prompt is published and built without them. */
export const caseFilesOf = (prompt: PromptSource): string[] =>
  (prompt.spec.tests ?? []).flatMap(({ cases }) => (cases === undefined ? [] : caseFileOf(prompt, cases)));
