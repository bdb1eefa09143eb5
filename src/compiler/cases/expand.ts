import { posix } from "node:path";
import type { TestCase } from "../../evaluate/tests/types.js";
import type { PromptTest } from "../../format/index.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import type { Variable } from "../../runtime/variables.js";
import type { Files } from "../../support/files.js";
import { listed, nearest, quote, suggest } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { unreadable } from "../project/unreadable.js";
import { isRowsFile } from "./case-files.js";
import { booleanIn, CellError, type ColumnFacts, fromText, valueFor, writtenValue } from "./cell-values.js";
import { FillError, type TestTemplate, testTemplate } from "./fill-test.js";
import { readRows } from "./read-rows.js";
import { type Cell, cellFault, columnKey, columnsNamed, isBlank, type Row, type Rows } from "./row.js";

export interface Expansion {
  test: PromptTest;
  place: Place;
  /** The file of cases, from the project's root. */
  file: string;
  variables: Map<string, Variable>;
  files: Files;
  report: Report;
  warn(message: string): void;
}

type RowCase = Pick<TestCase, "name" | "test" | "row">;

/** Columns with a meaning of their own, unless the prompt has a variable of that name. */
const OWN_COLUMNS: Variable[] = [
  { name: "name" },
  { name: "input", type: "string", required: true },
  { name: "history", type: "array" },
];
/** Columns that are plainly for people. */
const REMARK = /^(?:[_#]|(?:id|notes?|comments?|remarks?|description)$)/i;

/** Whether only the row can give a value that the prompt cannot do without. */
const isRequired = (variable: Variable | undefined, { vars, state }: PromptTest): boolean =>
  variable?.required === true &&
  (variable.default ?? own(vars, variable.name) ?? own(state?.vars, variable.name)) === undefined;

function openRows({ file, files, place, report }: Expansion, names: string[]): Rows | undefined {
  const refuse = (problem: string, advice: string): undefined =>
    void report(fieldInvalid(place.at("cases"), { field: quote(file), problem, advice }));
  if (!isRowsFile(file)) return refuse("is no CSV, TSV, JSONL, JSON or YAML file", "Save a spreadsheet as CSV UTF-8.");
  if (files.kindOf(file) !== "file") {
    const neighbours = posix.dirname(file) === "." ? [] : files.list(posix.dirname(file)).filter(isRowsFile);
    const advice =
      "The path starts at the prompt's file. Cases are not published, so a hub's prompt comes without them.";
    return refuse("does not exist", suggest(file, neighbours, advice));
  }
  let bytes: Uint8Array;
  try {
    bytes = files.read(file);
  } catch (error) {
    return void report(unreadable(file, error));
  }
  return readRows(file, bytes, names, report);
}

/** The columns behind each name. The rows of JSON and YAML may each spell a name in their own way. */
function columnsByName(names: string[], { columns, delimiter, rows }: Rows, report: Report): Map<string, string[]> {
  const found = names.map((name): [string, string[]] => {
    const others = columns.filter((column) => column === name || !names.includes(column));
    const fitting = delimiter ? columnsNamed(name, others) : others.filter((one) => columnKey(one) === columnKey(name));
    const [row] = rows;
    if (delimiter && row && fitting.length > 1) {
      const facts = { field: `The columns ${listed(fitting)}`, problem: `could each be ${quote(name)}` };
      report(fieldInvalid(row.place, { ...facts, advice: "Rename or remove one of them." }));
    }
    return [name, fitting];
  });
  return new Map(found.filter(([, fitting]) => fitting.length > 0));
}

/** A column that nothing reads is often a misspelt one, and then every case tests the same. */
function warnOfUnread({ test, file, warn }: Expansion, unread: string[], unfilled: string[]): void {
  for (const column of unread.filter((name) => !REMARK.test(name))) {
    const near = nearest(column, unfilled);
    if (near === undefined && test.response?.check) continue;
    const advice = near ? `Did you mean ${quote(near)}?` : "If it is only a remark, start its name with _.";
    warn(`${file}: nothing reads the column ${quote(column)}. ${advice}`);
  }
}

function columnFacts({ rows, delimiter }: Rows, [column = ""]: string[]): ColumnFacts {
  const isBoolean = rows.every(({ cells }) => {
    const value = cells.get(column)?.value;
    return isBlank(value) || booleanIn(String(value)) !== undefined;
  });
  return { delimiter, isBoolean };
}

interface Reading extends Expansion {
  template: TestTemplate;
  columns: Map<string, string[]>;
  facts: Map<string, ColumnFacts>;
}

function caseOf(row: Row, { test, file, variables, template, columns, facts }: Reading): RowCase {
  const cellOf = (name: string): Cell | undefined =>
    columns
      .get(name)
      ?.map((column) => row.cells.get(column))
      .find(Boolean);
  const converted = (variable: Variable, convert: () => unknown): unknown => {
    try {
      return convert();
    } catch (error) {
      throw error instanceof CellError ? new FillError(variable.name, error.message, error.advice) : error;
    }
  };
  const valuesFor = (wanted: Variable[]): Values => {
    const entries = wanted.flatMap((variable) => {
      const cell = cellOf(variable.name);
      const value = cell && converted(variable, () => valueFor(cell, variable, facts.get(variable.name) ?? {}));
      return value === undefined ? [] : [[variable.name, value]];
    });
    return Object.fromEntries(entries);
  };

  const filled = template.fill(cellOf);
  const fromTest = Object.entries(filled.vars ?? {}).map(([name, value]) => {
    const variable = variables.get(name);
    const isFromRow = variable && typeof value === "string" && value !== test.vars?.[name];
    return [name, isFromRow ? converted(variable, () => fromText(value, variable)) : value];
  });
  const vars: Values = { ...Object.fromEntries(fromTest), ...valuesFor([...variables.values()]) };
  const lacking = [...columns.keys()].find(
    (known) => isRequired(variables.get(known), test) && vars[known] === undefined,
  );
  if (lacking !== undefined) throw new FillError(lacking, "has no value, and the prompt requires one", "Fill it.");
  const { name, input, history } = valuesFor(OWN_COLUMNS.filter((column) => !variables.has(column.name)));
  if (history !== undefined && !(Array.isArray(history) && history.every(isRecord)))
    throw new FillError("history", "is no list of messages", 'Write it as in [{"role": "user", "content": "Hi"}].');
  const text = (value: unknown): string => (typeof value === "object" ? JSON.stringify(value) : String(value));
  // A test whose own input reads the column has already put it in its place.
  const hasOwnInput = template.reads.has("input") && filled.input !== test.input;
  const rowInput = isBlank(input) || hasOwnInput ? undefined : text(input);
  const spelled = [...row.cells].map(([column, cell]) => [column, writtenValue(cell)]);
  const named = [...columns.keys()].flatMap((known) => {
    const cell = cellOf(known);
    return cell ? [[known, writtenValue(cell)]] : [];
  });
  return {
    name: `${test.name ?? posix.basename(file)}, ${isBlank(name) ? `row ${row.number}` : text(name)}`,
    test: {
      ...filled,
      vars,
      history: history ?? filled.history,
      input: rowInput ?? filled.input,
    },
    row: Object.fromEntries([...spelled, ...named]),
  };
}

/** A case for each row of a test's file. */
export function expandCases(expansion: Expansion): RowCase[] {
  const { test, place, file, variables, report } = expansion;
  const template = testTemplate(test, place, report);
  const names = [...new Set([...variables.keys(), ...template.reads.keys(), ...OWN_COLUMNS.map(({ name }) => name)])];
  const rows = openRows(expansion, names);
  if (!rows) return [];
  const columns = columnsByName(names, rows, report);
  const required = [...variables.values()].filter((variable) => isRequired(variable, test));
  const needed = new Map([
    ...required.map(({ name }): [string, Place] => [name, place.at("cases")]),
    ...template.reads,
  ]);
  const absent = [...needed].filter(([name]) => !columns.has(name));
  for (const [name, at] of absent) {
    const facts = { field: quote(file), problem: `has no column ${quote(name)}`, advice: suggest(name, rows.columns) };
    report(fieldInvalid(at, facts));
  }
  if (columns.size === 0) {
    const advice = `Its columns are ${listed(rows.columns)}, and the test can use ${listed(names)}.`;
    report(fieldInvalid(place.at("cases"), { field: quote(file), problem: "has no column that is read", advice }));
  }
  if (absent.length > 0 || columns.size === 0) return [];

  const read = [...columns.values()].flat();
  const unread = rows.columns.filter((column) => !read.includes(column));
  warnOfUnread(
    expansion,
    unread,
    names.filter((name) => !columns.has(name)),
  );
  const facts = new Map([...columns].map(([name, spellings]) => [name, columnFacts(rows, spellings)]));
  const reading = { ...expansion, template, columns, facts };
  return rows.rows.flatMap((row) => {
    try {
      return caseOf(row, reading);
    } catch (error) {
      if (!(error instanceof FillError)) throw error;
      report(cellFault(row, columns.get(error.column)?.[0] ?? error.column, error.message, error.advice));
      return [];
    }
  });
}
