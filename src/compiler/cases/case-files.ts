import { posix } from "node:path";
import { normalPath } from "../../support/files.js";
import { fileOf, type PromptSource } from "../formats/entries.js";

/** A test's `cases`, as a path from the project's root. */
export const caseFileOf = (prompt: PromptSource, cases: string): string =>
  normalPath(posix.dirname(fileOf(prompt)), cases);

/** Only `promptpack test` reads these. A build does not, so a prompt is published and built without them. */
export const caseFilesOf = (prompt: PromptSource): string[] =>
  (prompt.spec.tests ?? []).flatMap(({ cases }) => (cases === undefined ? [] : caseFileOf(prompt, cases)));
