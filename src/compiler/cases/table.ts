import { listed, plural, quote } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import { type Place, textPlace } from "../diagnostics/place.js";
import { type Dialect, readRecords, type TableRecord } from "./records.js";
import { type Cell, columnKey, isBlank, type Row, type Rows } from "./row.js";

const DELIMITERS = [",", ";", "\t", "|"];
/** The header, and the delimiter that fits the rows, are looked for in this many lines. */
const SAMPLE_LINES = 200;

interface Layout extends Dialect {
  header?: TableRecord;
  /** How many of the header's cells are names that the reader wants. */
  known: number;
  /** How many rows have another number of cells than the header. */
  ragged: number;
}

const isFilled = ({ cells }: TableRecord): boolean => !cells.every(isBlank);

/** The header is the first row with the most known names, so a title above it is passed over. */
function layoutWith(text: string, dialect: Dialect, keys: Set<string>): Layout {
  const records = readRecords(text, dialect, SAMPLE_LINES).records.filter(isFilled);
  const counts = records.map(({ cells }) => new Set(cells.map(columnKey).filter((key) => keys.has(key))).size);
  const known = Math.max(0, ...counts);
  const at = counts.indexOf(known);
  const header = records[at];
  const ragged = records.slice(at + 1).filter(({ cells }) => cells.length !== header?.cells.length).length;
  return { ...dialect, header, known, ragged };
}

function layoutOf(file: string, text: string, names: string[]): Layout {
  const keys = new Set(names.map(columnKey));
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const delimiters = declared ? [declared] : /\.tsv$/i.test(file) ? ["\t", ...DELIMITERS] : DELIMITERS;
  const width = ({ header }: Layout): number => header?.cells.length ?? 0;
  const [best] = delimiters
    .map((delimiter) => {
      const plain = layoutWith(text, { delimiter }, keys);
      const { cells = [] } = plain.header ?? {};
      const isSpaced = cells.length > 1 && cells.slice(1).every((cell) => cell.startsWith(" "));
      return isSpaced ? layoutWith(text, { delimiter, trim: true }, keys) : plain;
    })
    .sort((a, b) => b.known - a.known || width(b) - width(a) || a.ragged - b.ragged);
  return best as Layout;
}

/** A cell's own range if its text stands in the record as it is, and else the record's first line. */
function placeOf(table: Place, { offset, raw, cells }: TableRecord, index?: number): Place {
  let start = 0;
  for (const cell of cells.slice(0, index ?? 0)) start = Math.max(start, raw.indexOf(cell, start) + cell.length) + 1;
  const cell = index === undefined ? undefined : cells[index];
  const found = cell === undefined ? -1 : raw.indexOf(cell, start);
  if (cell === undefined || found < 0) return table.within({ start: offset, end: offset + raw.search(/\n|$/) });
  return table.within({ start: offset + found, end: offset + found + cell.length });
}

function rowOf(record: TableRecord, columns: string[], table: Place, delimiter: string, report: Report): Row | [] {
  const { number, cells } = record;
  const place = placeOf(table, record);
  const field = `Row ${number}`;
  const width = columns.findLastIndex(Boolean) + 1;
  const stray = cells.findIndex((cell, index) => index >= width && !isBlank(cell));
  if (stray >= 0) {
    const problem = `has ${quote(cells[stray])} in column ${stray + 1}, which the header does not name`;
    const advice = `Name the column. Or, if a cell holds ${quote(delimiter)}, put that cell in double quotes.`;
    report(fieldInvalid(placeOf(table, record, stray), { field, problem, advice }));
    return [];
  }
  if (cells.length < width) {
    const problem = `has ${plural(cells.length, "cell")}, and none for the column ${quote(columns.slice(cells.length).find(Boolean))}`;
    const advice = `Add a ${quote(delimiter)} for each empty cell, put a cell with a line break in double quotes, or remove the row.`;
    report(fieldInvalid(place, { field, problem, advice }));
    return [];
  }
  const named = columns.flatMap((column, index): [string, Cell][] =>
    column ? [[column, { value: cells[index], place: placeOf(table, record, index) }]] : [],
  );
  return { number, place, cells: new Map(named) };
}

/** A sum below the cases would be tested as one of them. It has a label, numbers, and a gap where the others have none. */
function checkForTotals(body: TableRecord[], columns: string[], table: Place, report: Report): void {
  const last = body.at(-1);
  const [label = "", ...figures] = last?.cells.filter((cell) => !isBlank(cell)) ?? [];
  const isSum =
    /^\s*(?:(?:grand |sub)?totals?|sum|summe|gesamt):?\s*$/i.test(label) && !/\p{L}/u.test(figures.join(""));
  const isGap = (index: number): boolean => body.every((record) => isBlank(record.cells[index]) === (record === last));
  if (!last || !isSum || body.length < 2 || !columns.some((_name, index) => isGap(index))) return;
  const facts = { field: `Row ${last.number}`, problem: "looks like a row of totals" };
  report(fieldInvalid(placeOf(table, last), { ...facts, advice: "Remove it. If it is a case, move it further up." }));
}

/** A CSV or TSV file, however a spreadsheet saved it. `names` are the columns that the reader can use. */
export function readTable(file: string, text: string, names: string[], report: Report): Rows | undefined {
  const table = textPlace(file, text);
  const layout = layoutOf(file, text, names);
  const { header, known, delimiter } = layout;
  const { records, broken } = readRecords(text, layout);
  if (broken) {
    const place = table.within({ start: broken.offset, end: broken.offset + 1 });
    const advice = 'End the cell with a quote, and write each quote inside it twice, as in "a ""big"" one".';
    report(fieldInvalid(place, { field: `Row ${broken.number}`, problem: "has a quote that is not closed", advice }));
    return undefined;
  }
  if (!header) return { columns: [], rows: [], delimiter };
  if (known === 0) {
    const advice = `Start the table with a row that names its columns, such as ${listed(names)}.`;
    report(fieldInvalid(placeOf(table, header), { field: "The table", problem: "has no column that is read", advice }));
    return undefined;
  }
  const columns = header.cells.map((cell) => cell.trim());
  const keys = new Set(names.map(columnKey));
  const twin = columns.findIndex((name, index) => keys.has(columnKey(name)) && columns.indexOf(name) < index);
  if (twin >= 0) {
    const facts = {
      field: `Row ${header.number}, column ${twin + 1},`,
      problem: `names ${quote(columns[twin])} again`,
    };
    report(fieldInvalid(placeOf(table, header, twin), { ...facts, advice: "Rename or remove one of the two." }));
    return undefined;
  }
  // Files that were joined end to end repeat their header.
  const isHeader = ({ cells }: TableRecord): boolean =>
    columns.length > 1 && columns.every((name, index) => cells[index]?.trim() === name);
  const body = records.filter((record) => record.number > header.number && isFilled(record) && !isHeader(record));
  checkForTotals(body, columns, table, report);
  const rows = body.flatMap((record) => rowOf(record, columns, table, delimiter, report));
  return { columns: [...new Set(columns.filter(Boolean))], rows, delimiter };
}
