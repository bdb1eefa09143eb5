import { parseJson } from "../../runtime/objects.js";
import { isRecord, own } from "../../runtime/values.js";
import type { Variable } from "../../runtime/variables.js";
import { quote } from "../../support/wording.js";
import { spelling } from "../data/shape.js";
import type { Place } from "../diagnostics/place.js";
import { type Cell, isBlank } from "./row.js";

/** A cell that cannot be read as its variable's type. The message can follow the cell's row and column. */
export class CellError extends Error {
  constructor(
    problem: string,
    readonly advice: string,
  ) {
    super(problem);
  }
}

/** With the words that spreadsheets write in German, French, Spanish, Portuguese, Italian and Dutch. */
const TRUE = /^(?:true|yes|y|on|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(?:false|no|n|off|0|falsch|faux|falso|onwaar)$/i;

export const booleanIn = (text: string): boolean | undefined =>
  TRUE.test(text.trim()) ? true : FALSE.test(text.trim()) ? false : undefined;

/** Digits in groups of three, with one separator between the groups and another before any fraction. */
const GROUPED = /^([+-]?[1-9]\d{0,2})((?:([,.'’\s])\d{3})(?:\3\d{3})*)(?:(?!\3)[.,](\d+))?$/;

function numberIn(given: string, delimiter: string | undefined): number {
  const text = given.trim().replace(/^−/, "-");
  // Spreadsheets separate cells by semicolons where a comma marks the decimals, and a point the thousands.
  const mark = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/.exec(text)?.[1];
  if (mark === "," || (mark === "." && delimiter === ";")) {
    const [whole, fraction] = [text.replace(mark, ""), text.replace(mark, ".")];
    throw new CellError(
      `holds ${quote(given)}, which may mean ${whole} or ${fraction}`,
      `Write ${whole} or ${fraction}0.`,
    );
  }
  const [, first, groups = "", , fraction = "0"] = (mark ? undefined : GROUPED.exec(text)) ?? [];
  const plain = first ? `${first}${groups.replace(/\D/g, "")}.${fraction}` : text.replace(",", ".");
  const number = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  if (!Number.isFinite(number))
    throw new CellError(`holds ${quote(given)}, which is no number`, "Write it as in 1234.5, with no unit.");
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER && !/e/i.test(plain))
    throw new CellError(`holds ${quote(given)}, which would lose digits as a number`, "Declare the variable a string.");
  return number;
}

function structureIn(text: string, type: "array" | "object"): unknown {
  const value = parseJson(text);
  if (type === "array" ? Array.isArray(value) : isRecord(value)) return value;
  const example = type === "array" ? '["a", "b"]' : '{"id": 1}';
  throw new CellError(`holds ${quote(text)}, which is no JSON ${type}`, `Write it as in ${example}.`);
}

/** An inferred type is a guess: the value may be printed as well as tested, and `length` and `json` take text too. */
function guessed(text: string, { type }: Variable, { delimiter, isBoolean }: ColumnFacts): unknown {
  if (type === "number") return /^[^\p{L}]*\d[^\p{L}]*$/u.test(text) ? numberIn(text, delimiter) : text;
  if (type === "array" || type === "object") return /^\s*[[{]/.test(text) ? structureIn(text, type) : text;
  if (type !== "boolean") return text;
  if (/^\s*\[\s*\]\s*$/.test(text)) return [];
  return isBoolean || /^(?:true|false)$/i.test(text) ? booleanIn(text) : text;
}

export interface ColumnFacts {
  delimiter?: string;
  /** Each of its cells is blank, or a word for true or false. */
  isBoolean?: boolean;
}

/** Text as its variable's type. Undefined leaves the variable out, so that its default holds. */
export function fromText(text: string, variable: Variable, facts: ColumnFacts = {}): unknown {
  const { type = "string", inferred } = variable;
  if (isBlank(text)) {
    const isWanted = (variable.required || variable.needed) && variable.default === undefined;
    return isWanted && type === "string" ? text : undefined;
  }
  if (inferred) return guessed(text, variable, facts);
  if (type === "number") return numberIn(text, facts.delimiter);
  if (type === "array" || type === "object") return structureIn(text, type);
  const value = type === "boolean" ? booleanIn(text) : text;
  if (value === undefined)
    throw new CellError(`holds ${quote(text)}, which is not true or false`, "Write true or false.");
  return value;
}

/**
 * YAML types a value by its looks, but `zip: 02134` must not print as 2134. A number stays as it was written where
 * its schema wants text. Where nothing says, only leading zeros show that text was meant.
 */
export function asWritten(value: unknown, place: Place, schema: unknown): unknown {
  if (Array.isArray(value)) return value.map((item, index) => asWritten(item, place.at(index), own(schema, "items")));
  if (isRecord(value)) {
    const schemaOf = (key: string): unknown => own(own(schema, "properties"), key);
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, asWritten(inner, place.at(key), schemaOf(key))]),
    );
  }
  const type = own(schema, "type");
  if (typeof value !== "number" || (type !== undefined && type !== "string")) return value;
  const text = spelling(value, place);
  return (type === "string" ? text !== String(value) : /^0\d/.test(text)) ? text : value;
}

/** What `asWritten` should know of a variable. A section's variable has no type, and is printed. */
export const schemaOf = ({ type = "string", schema, inferred }: Variable): unknown =>
  schema ?? (inferred && type === "boolean" ? undefined : { type });

/** A cell's value for a variable. JSON and YAML have types of their own, so only their text is converted. */
export function valueFor({ value, written }: Cell, variable: Variable, facts: ColumnFacts): unknown {
  if (typeof value === "string" && !(written && (variable.inferred || variable.type === "string")))
    return fromText(value, variable, facts);
  return written && value !== null ? asWritten(value, written, schemaOf(variable)) : undefined;
}

/** A cell as expectations and checks read it: a number keeps its spelling. */
export const writtenValue = ({ value, written }: Cell): unknown =>
  written ? asWritten(value, written, typeof value === "number" ? { type: "string" } : undefined) : value;
