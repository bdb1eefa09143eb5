import { printJson } from "../../template/print.js";
import { isRecord } from "../../template/values.js";
import { entriesOf, readable } from "../data.js";
import { bounded } from "../limits.js";

/** A float with no fraction, such as `2.0`, which JavaScript cannot tell from an integer. */
class WholeFloat {
  readonly #value: number;

  constructor(value: number) {
    this.#value = value;
  }

  valueOf(): number {
    return this.#value;
  }
}

export const float = (value: number): number | WholeFloat => (Number.isInteger(value) ? new WholeFloat(value) : value);

export const isNumber = (value: unknown): boolean =>
  typeof value === "number" || typeof value === "boolean" || typeof value === "bigint" || value instanceof WholeFloat;

/** From 1e21 on, JSON writes a number with an exponent, and Python reads that as a float. */
export const isFloat = (value: unknown): boolean =>
  value instanceof WholeFloat || (typeof value === "number" && !(Number.isInteger(value) && Math.abs(value) < 1e21));

const tuples = new WeakSet<unknown[]>();

export function tuple(items: unknown[]): unknown[] {
  tuples.add(items);
  return items;
}

export const isTuple = (value: unknown): value is unknown[] => Array.isArray(value) && tuples.has(value);

const views = new WeakMap<unknown[], string>();

/** A dict's keys, values or items, which print with their kind, as in `dict_keys(['a'])`. */
export function view(kind: string, items: unknown[]): unknown[] {
  views.set(items, kind);
  return items;
}

function floatRepr(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value < 0 ? "-inf" : "inf";
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
  return Object.is(value, -0) ? "-0.0" : Number.isInteger(value) ? `${value}.0` : `${value}`;
}

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\" };

function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const [mark, digits] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
  return ESCAPES[character] ?? `\\${mark}${code.toString(16).padStart(digits, "0")}`;
}

function stringRepr(text: string): string {
  const escaped = text.replace(/(?! )[\\\p{C}\p{Z}]/gu, escapeCharacter);
  return text.includes("'") && !text.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
}

/** Joins texts, and stops as soon as they are too long: a list can hold one large value many times. */
export function joinTexts<T>(items: T[], print: (item: T) => string, separator: string): string {
  let size = 0;
  const texts = items.map((item) => {
    const text = print(item);
    size = bounded(size + text.length + separator.length);
    return text;
  });
  return texts.join(separator);
}

/** As a Date, a URL and most decimal types have. */
export const hasJsonForm = (value: unknown): boolean => isRecord(value) && typeof value.toJSON === "function";

/** Python's `repr` of a JSON value. */
export function repr(given: unknown, parents: unknown[] = []): string {
  const value = readable(given);
  if (typeof value === "string") return stringRepr(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (isNumber(value)) return isFloat(value) ? floatRepr(Number(value)) : `${value}`;
  if (typeof value !== "object" || value === null) return "None";
  if (hasJsonForm(value)) return repr(JSON.parse(printJson(value)));
  if (parents.includes(given)) return Array.isArray(value) ? "[...]" : "{...}";
  const path = [...parents, given];
  const inner = (item: unknown): string => repr(item, path);
  if (!Array.isArray(value)) return `{${joinTexts(entriesOf(value), (entry) => entry.map(inner).join(": "), ", ")}}`;
  const items = joinTexts(value, inner, ", ");
  if (views.has(value)) return `${views.get(value)}([${items}])`;
  return tuples.has(value) ? `(${items}${value.length === 1 ? "," : ""})` : `[${items}]`;
}

/** Python's `str` of a JSON value. A date is its ISO form, as in JSON. */
export function str(value: unknown): string {
  const data: unknown = hasJsonForm(value) ? JSON.parse(printJson(value)) : value;
  return typeof data === "string" ? data : repr(data);
}

export const ascii = (value: unknown): string => repr(value).replace(/\P{ASCII}/gu, escapeCharacter);

export function typeName(value: unknown): string {
  if (isNumber(value)) return typeof value === "boolean" ? "a boolean" : isFloat(value) ? "a float" : "an integer";
  if (typeof value === "string") return "a string";
  return value == null ? "None" : Array.isArray(value) ? "a list" : "an object";
}
