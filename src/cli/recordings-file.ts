import { existsSync } from "node:fs";
import { fullName, isSameModel } from "../evaluate/tests/models.js";
import { type RecordedRun, Recordings } from "../evaluate/tests/recordings.js";
import type { ModelName } from "../evaluate/tests/types.js";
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

/** With `prunes`, a whole run without errors drops the models that it did not ask. */
export function saveRecordings(path: string, recordings: Recordings, run: RecordedRun, prunes = false): void {
  if (run.results.every(({ exchanges }) => exchanges.length === 0)) {
    printProblem("warning", `No answer was recorded, so ${quote(shown(path))} was not written.`);
    return;
  }
  recordings.record(run);
  if (prunes && !run.results.some(({ status }) => status === "error")) recordings.keepOnly(run.models);
  writing(path, () => writeAtomically(path, recordings.toText()));

  const isOfRun = (one: ModelName): boolean => run.models.some((tested) => isSameModel(one, tested));
  const partial = recordings.models.filter((one) => one.partial && isOfRun(one)).map(fullName);
  if (partial.length > 0)
    printProblem("warning", `Some tests could not be recorded, so a replay leaves out ${listed(partial)}.`);
  const others = recordings.replayedModels.filter((one) => !isOfRun(one)).map(fullName);
  if (others.length > 0)
    process.stderr.write(`A replay also asks for ${listed(others)}. To drop other models, record with --prune.\n`);
}

export function warnOfUnknownOrder({ replayedWithoutOrder }: Recordings): void {
  if (replayedWithoutOrder.size === 0) return;
  printProblem(
    "warning",
    `What is recorded for ${listed([...replayedWithoutOrder].sort())} lacks the order of its schemas' keys, so a change of order goes unnoticed.`,
    "Record again with --provider, --model and --record.",
  );
}
