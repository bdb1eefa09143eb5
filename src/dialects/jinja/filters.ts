import { printJson } from "../../template/print.js";
import { entriesOf, readable } from "../data.js";
import { bounded } from "../limits.js";
import { round } from "../python/decimal.js";
import { float, hasJsonForm, isFloat, isNumber, joinTexts, repr, tuple } from "../python/repr.js";
import { capitalize, center, lines, pairs, replace, strip } from "./methods.js";
import { compare, interpolate, operate, slice } from "./operators.js";
import { TESTS } from "./tests.js";
import { columns, urlencode, wordwrap } from "./text-filters.js";
import {
  Absent,
  type Builtin,
  builtin,
  isDict,
  isTrue,
  item,
  items,
  mutable,
  number,
  present,
  text,
} from "./values.js";

const indentation = (width: unknown): string =>
  typeof width === "string" ? width : " ".repeat(bounded(number(width)));

/** `json.dumps` with sorted keys, and safe in HTML, as Jinja2 writes it. */
function toJson(given: unknown, step: string | undefined, isAscii: boolean, margin = "\n"): string {
  const value: unknown = hasJsonForm(given) ? JSON.parse(printJson(given)) : readable(given);
  if (isNumber(present(value)) && typeof value !== "boolean") return repr(value);
  if (!Array.isArray(value) && !isDict(value)) {
    const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return (JSON.stringify(value) ?? "null").replace(isAscii ? /[^ -~]|[<>&']/g : /[<>&']/g, escaped);
  }
  const [inner, outer] = step === undefined ? ["", ""] : [margin + step, margin];
  const print = (part: unknown): string => toJson(part, step, isAscii, inner);
  const separator = `,${inner || " "}`;
  const body = Array.isArray(value)
    ? joinTexts(value, print, separator)
    : joinTexts(
        entriesOf(value).sort(([a], [b]) => compare(a, b)),
        ([key, part]) => `${print(text(key))}: ${print(part)}`,
        separator,
      );
  const padded = body && inner + body + outer;
  return Array.isArray(value) ? `[${padded}]` : `{${padded}}`;
}

function attribute(value: unknown, path: unknown): unknown {
  if (path == null) return value;
  const step = (holder: unknown, key: string): unknown => item(holder, /^\d+$/.test(key) ? Number(key) : key);
  const found = text(path).split(".").reduce(step, value);
  return found === undefined ? new Absent("key", `the attribute "${text(path)}"`) : found;
}

function sortKey(value: unknown, isCaseSensitive: unknown, path: unknown): unknown {
  const key = attribute(value, path);
  return typeof key === "string" && !isTrue(isCaseSensitive) ? key.toLowerCase() : key;
}

function sort(value: unknown, isReversed: unknown, isCaseSensitive: unknown, path: unknown): unknown[] {
  const paths = typeof path === "string" ? path.split(",") : [path];
  const key = (entry: unknown): unknown => paths.map((one) => sortKey(entry, isCaseSensitive, one));
  return items(value).toSorted((a, b) => compare(key(a), key(b)) * (isTrue(isReversed) ? -1 : 1));
}

/** The items that share a key, in order of first appearance. */
function groups(list: unknown[], isCaseSensitive: unknown, path: unknown): unknown[][] {
  const byKey = new Map<string, unknown[]>();
  for (const entry of list) {
    const key = repr(present(sortKey(entry, isCaseSensitive, path)));
    if (!byKey.get(key)?.push(entry)) byKey.set(key, [entry]);
  }
  return [...byKey.values()];
}

const itemAt = (list: unknown[], index: number): unknown =>
  list.length > 0 ? list.at(index) : new Absent("optional", "an item of an empty list");

const extreme = (isLargest: boolean): Builtin =>
  builtin("case_sensitive attribute", (value, isCaseSensitive, path) =>
    itemAt(sort(value, isLargest, isCaseSensitive, path), 0),
  );

const selector =
  (keeps: boolean, byAttribute: boolean): Builtin =>
  (value, args) => {
    const [path, test, argument] = byAttribute ? args : [null, ...args];
    return items(value).filter((entry) => {
      const subject = attribute(entry, path);
      return isTrue(test === undefined ? subject : applyFilter(`is ${text(test)}`, subject, [argument], {})) === keeps;
    });
  };

const fallback = builtin("default_value boolean", (value, other = "", testsTruth = false) =>
  value instanceof Absent || (isTrue(testsTruth) && !isTrue(value)) ? other : value,
);

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };
const escapeHtml: Builtin = (value) => text(value).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? "");

function toNumber(value: unknown): number | undefined {
  if (isNumber(present(value))) return Number(value);
  return typeof value === "string" && /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(value.trim())
    ? Number(value)
    : undefined;
}

function indent(value: unknown, width: unknown = 4, first: unknown = false, blank: unknown = false): string {
  const margin = indentation(width);
  const indented = ([index, line]: [number, string]): string =>
    (index === 0 ? isTrue(first) : line || isTrue(blank)) ? margin + line : line;
  return joinTexts([...lines(`${text(value)}\n`).entries()], indented, "\n");
}

function truncate(
  value: unknown,
  length: unknown = 255,
  cutsWords?: unknown,
  end: unknown = "...",
  leeway?: unknown,
): string {
  const characters = [...text(value)];
  if (characters.length <= number(length) + number(leeway ?? 5)) return text(value);
  const kept = characters.slice(0, Math.max(0, number(length) - [...text(end)].length)).join("");
  return (isTrue(cutsWords) ? kept : kept.replace(/ [^ ]*$/, "")) + text(end);
}

function batch(value: unknown, count: unknown, filler: unknown): unknown[][] {
  const all = items(value);
  const size = bounded(Math.max(1, number(count)));
  return Array.from({ length: Math.ceil(all.length / size) }, (_, index) => {
    const row = all.slice(index * size, (index + 1) * size);
    return filler == null ? row : row.concat(Array(size - row.length).fill(filler));
  });
}

function roundTo(value: unknown, precision: unknown = 0, method: unknown = "common"): unknown {
  const places = number(precision);
  bounded(Math.abs(places), "digits of precision");
  if (method === "ceil" || method === "floor") return float(Math[method](number(value) * 10 ** places) / 10 ** places);
  return isFloat(value) ? float(round(number(value), places)) : round(number(value), places);
}

const length: Builtin = (value) => items(value).length;

export const FILTERS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    abs: (value) => (number(value) < 0 ? operate("*", value, -1) : value),
    batch: builtin("linecount fill_with", batch),
    capitalize: (value) => capitalize(text(value)),
    center: builtin("width", (value, width = 80) => center(text(value), number(width))),
    count: length,
    d: fallback,
    default: fallback,
    dictsort: builtin("case_sensitive by reverse", (value, isCaseSensitive, by, isReversed) =>
      sort(pairs(Object(present(value))), isReversed, isCaseSensitive, by === "value" ? 1 : 0),
    ),
    e: escapeHtml,
    escape: escapeHtml,
    first: (value) => itemAt(items(value), 0),
    float: builtin("default", (value, other = float(0)) =>
      toNumber(value) === undefined ? other : float(Number(value)),
    ),
    format: (value, args, named) => interpolate(text(value), args, named),
    groupby: builtin("attribute", (value, path) =>
      groups(sort(value, false, false, path), false, path).map((list) => {
        const grouper = attribute(list[0], path);
        return Object.assign(tuple([grouper, list]), { grouper, list });
      }),
    ),
    indent: builtin("width first blank", indent),
    int: builtin("default", (value, other = 0) => {
      if (typeof value === "bigint") return value;
      return toNumber(value) === undefined ? other : Math.trunc(Number(value));
    }),
    items: (value) => pairs(Object(value)),
    join: builtin("d attribute", (value, separator = "", path = null) =>
      joinTexts(items(value), (entry) => text(attribute(entry, path)), text(separator)),
    ),
    last: (value) => itemAt(items(value), -1),
    length,
    list: (value) => mutable([...items(value)]),
    lower: (value) => text(value).toLowerCase(),
    map: (value, [name, ...args], named) =>
      items(value).map((entry) => {
        if (name !== undefined) return applyFilter(text(name), entry, args, named);
        const found = attribute(entry, named.attribute);
        return found instanceof Absent ? (named.default ?? found) : found;
      }),
    max: extreme(true),
    min: extreme(false),
    reject: selector(false, false),
    rejectattr: selector(false, true),
    replace: builtin("old new count", replace),
    reverse: (value) => slice(value, [null, null, -1]),
    round: builtin("precision method", roundTo),
    safe: text,
    select: selector(true, false),
    selectattr: selector(true, true),
    slice: builtin("slices fill_with", columns),
    sort: builtin("reverse case_sensitive attribute", sort),
    string: text,
    sum: builtin("attribute start", (value, path, start = 0) =>
      items(value).reduce((total, entry) => operate("+", total, attribute(entry, path)), start),
    ),
    title: (value) => text(value).replace(/[^-\s({[<]+/g, capitalize),
    tojson: builtin("indent ensure_ascii", (value, width, isAscii = true) =>
      toJson(value, width == null ? undefined : indentation(width), isTrue(isAscii)),
    ),
    trim: builtin("chars", (value, characters) => strip(text(value), characters)),
    truncate: builtin("length killwords end leeway", truncate),
    unique: builtin("case_sensitive attribute", (value, isCaseSensitive, path) =>
      groups(items(value), isCaseSensitive, path).map(([first]) => first),
    ),
    upper: (value) => text(value).toUpperCase(),
    urlencode,
    wordwrap: builtin("width break_long_words wrapstring break_on_hyphens", wordwrap),
    wordcount: (value) => text(value).match(/[\p{L}\p{N}_]+/gu)?.length ?? 0,
  }),
);

/** A name that starts with "is " is a test's. */
export function applyFilter(name: string, ...[value, args, named]: Parameters<Builtin>): unknown {
  const [, not, testName = ""] = /^is (not )?(.*)/.exec(name) ?? [];
  const test = TESTS.get(testName);
  if (test) return test(value, args[0]) === !not;
  const filter = FILTERS.get(name);
  if (!filter) throw new Error(`there is no ${testName ? "test" : "filter"} "${testName || name}"`);
  return filter(value, args, named);
}
