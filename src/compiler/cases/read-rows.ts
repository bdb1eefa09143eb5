import { isRecord } from "../../runtime/values.js";
import { parseJson } from "../data/json.js";
import { isShallow } from "../data/read.js";
import { decodeText } from "../data/text.js";
import { type DataDocument, parseYaml } from "../data/yaml.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import { type Finding, isError, type Report } from "../diagnostics/finding.js";
import { type Place, textPlace } from "../diagnostics/place.js";
import type { Cell, Row, Rows } from "./row.js";
import { readTable } from "./table.js";

interface Item extends DataDocument {
  number: number;
  /** Where errors point, if `place` is not in the file's own text. */
  line?: Place;
}

const TABLE = /\.(?:csv|tsv)$/i;
const LINES = /\.(?:jsonl|ndjson)$/i;

function lineItems(file: string, text: string, report: Report): Item[] {
  const whole = textPlace(file, text);
  let offset = 0;
  return text.split("\n").flatMap((source, index) => {
    const line = whole.within({ start: offset, end: offset + source.length });
    offset += source.length + 1;
    const refuse = ({ message }: Finding): void => {
      const problem = `is not JSON: ${message.replace(/\.$/, "")}`;
      report(fieldInvalid(line, { field: `Row ${index + 1}`, problem, advice: "Write one JSON object on each line." }));
    };
    return parseJson(file, source, refuse).map((document) => ({ ...document, number: index + 1, line }));
  });
}

function listItems(file: string, text: string, report: Report): Item[] {
  const documents = /\.json$/i.test(file) ? parseJson(file, text, report) : parseYaml(file, text, report);
  return documents
    .flatMap(({ value, place }) =>
      Array.isArray(value) ? value.map((item, index) => ({ value: item, place: place.at(index) })) : { value, place },
    )
    .map((item, index) => ({ ...item, number: index + 1 }))
    .filter(({ value }) => value !== null);
}

function rowsOf(items: Item[], report: Report): Rows {
  const rows = items.flatMap(({ value, place, number, line }): Row | [] => {
    if (!isShallow({ value, place: line ?? place }, report)) return [];
    if (!isRecord(value)) {
      const facts = { field: `Row ${number}`, problem: "must be a mapping", advice: "Give each value a name." };
      report(fieldInvalid(line ?? place, facts));
      return [];
    }
    const cells = Object.entries(value).map(([column, inner]): [string, Cell] => [
      column,
      { value: inner, place: line ?? place.at(column), written: place.at(column) },
    ]);
    return { number, place: line ?? place, cells: new Map(cells) };
  });
  return { columns: [...new Set(rows.flatMap(({ cells }) => [...cells.keys()]))], rows };
}

/**
 * The rows of a CSV, TSV, JSONL, JSON or YAML file, or undefined once its faults are reported.
 * `names` are the columns that the reader can use, by which a table's header is found.
 */
export function readRows(file: string, bytes: Uint8Array, names: string[], report: Report): Rows | undefined {
  let isFaulty = false;
  const note: Report = (finding) => {
    isFaulty ||= isError(finding);
    report(finding);
  };
  const text = decodeText(file, bytes, note, Number.POSITIVE_INFINITY);
  if (text === undefined) return undefined;
  const read = TABLE.test(file)
    ? readTable(file, text, names, note)
    : rowsOf((LINES.test(file) ? lineItems : listItems)(file, text, note), note);
  if (isFaulty || !read) return undefined;
  if (read.rows.length > 0) return read;
  const facts = { field: "This file", problem: "has no rows, so nothing would be tested", advice: "Add a case." };
  report(fieldInvalid(textPlace(file, text), facts));
  return undefined;
}
