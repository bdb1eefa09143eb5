import { existsSync } from "node:fs";
import { Recordings } from "../evaluate/tests/recordings.js";
import { listed, quote } from "../support/wording.js";
import { writeAtomically } from "../support/write.js";
import { CommandError } from "./command.js";
import { readInput } from "./input.js";
import { printProblem } from "./output.js";
import { shown, writing } from "./write.js";

export async function readRecordings(path: string): Promise<Recordings> {
  const file = shown(path);
  const text = existsSync(path) ? await readInput(file, (_file, bytes) => new TextDecoder().decode(bytes)) : "";
  if (text.trim() === "") return new Recordings();
  const again = "delete the file, and record again with --provider, --model and --record.";
  if (/^(?:<{7}|={7}|>{7})/m.test(text))
    throw new CommandError(`${quote(file)} has a merge conflict.`, `Keep one side's file, or ${again}`);
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    throw new CommandError(`${quote(file)} is not JSON, or was cut off.`, `Restore it, or ${again}`);
  }
  return new Recordings(stored, quote(file));
}

interface Run {
  model: string | undefined;
  /** Every test was run. */
  isWhole: boolean;
  hasErrors: boolean;
}

/** A run that failed, in whole or in part, must not cost the answers that replayed before it. */
export function saveRecordings(path: string, recordings: Recordings, { model, isWhole, hasErrors }: Run): void {
  if (!recordings.hasNewAnswers) {
    printProblem("warning", `No answer was recorded, so ${quote(shown(path))} was not written.`);
    return;
  }
  if (isWhole && !hasErrors) recordings.prune();
  if (hasErrors && recordings.hasOldAnswers && model !== recordings.model)
    printProblem(
      "warning",
      "Some tests could not be recorded, so a replay still asks for the model that it did before.",
    );
  else recordings.model = model;
  writing(path, () => writeAtomically(path, recordings.toText()));
}

export function warnOfUnknownOrder({ replayedWithoutOrder }: Recordings): void {
  if (replayedWithoutOrder.size === 0) return;
  printProblem(
    "warning",
    `What is recorded for ${listed([...replayedWithoutOrder].sort())} lacks the order of its schemas' keys, so a change of order goes unnoticed.`,
    "Record again with --provider, --model and --record.",
  );
}
