import type { Pair } from "../../evaluate/score/evaluator.js";
import { listed } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import { orThrow } from "../diagnostics/diagnostic.js";
import type { Report } from "../diagnostics/finding.js";
import { writtenValue } from "./cell-values.js";
import { readRows } from "./read-rows.js";
import { columnsNamed, type Row } from "./row.js";

const NAMES = ["prompt", "response", "responses"];

const isText = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);

function pairsOf({ number, place, cells }: Row, report: Report): Pair[] {
  const [prompt, response, responses] = NAMES.map((name) => {
    const cell = cells.get(columnsNamed(name, [...cells.keys()])[0] ?? name);
    return cell && writtenValue(cell);
  });
  const answers = [responses ?? response].flat();
  if (isText(prompt) && answers.every(isText)) return answers.map((answer) => [String(prompt), String(answer)]);
  const advice = `${cells.size > 0 ? `It has ${listed([...cells.keys()])}. ` : ""}Use responses for a list of them.`;
  report(
    fieldInvalid(place, { field: `Row ${number}`, problem: "must have a prompt and a response, as text", advice }),
  );
  return [];
}

/** The prompts and responses in a file of rows. Throws its faults. */
export const readPairs = (file: string, bytes: Uint8Array): Pair[] =>
  orThrow((report) => readRows(file, bytes, NAMES, report)?.rows.flatMap((row) => pairsOf(row, report)) ?? []);
