import { entriesOf, field } from "../data.js";
import { formatMethod } from "../f-string.js";
import { bounded } from "../limits.js";
import { format } from "../python/format.js";
import { joinTexts, tuple, view } from "../python/repr.js";
import { equals } from "./operators.js";
import { isLower, isUpper } from "./tests.js";
import {
  type Builtin,
  bind,
  builtin,
  Callable,
  changed,
  dict,
  isDict,
  items,
  mutable,
  type Named,
  number,
  present,
  text,
} from "./values.js";

export function strip(value: string, characters: unknown, side?: "start" | "end"): string {
  const all = [...value];
  const stays = (character: string): boolean =>
    characters == null ? /\S/.test(character) : !text(characters).includes(character);
  const start = side === "end" ? 0 : Math.max(0, all.findIndex(stays));
  return all.some(stays) ? all.slice(start, side === "start" ? undefined : all.findLastIndex(stays) + 1).join("") : "";
}

export const capitalize = (value: string): string => value.toLowerCase().replace(/^./u, (first) => first.toUpperCase());

export const lines = (value: string): string[] => (value ? value.replace(/(?:\r\n?|\n)$/, "").split(/\r\n?|\n/) : []);

export function center(value: string, width: number): string {
  const room = Math.max(0, bounded(width) - [...value].length);
  const left = Math.floor(room / 2) + (room & width & 1);
  return " ".repeat(left) + value + " ".repeat(room - left);
}

function split(value: string, separator: unknown = null, limit: unknown = -1): string[] {
  const most = number(limit) < 0 ? Infinity : number(limit);
  if (separator === null) {
    const words = [...value.matchAll(/\S+/g)];
    return words.slice(0, most + 1).map((word, index) => (index < most ? word[0] : value.slice(word.index)));
  }
  const parts = separator === "" ? ["", ...value, ""] : value.split(text(separator));
  return parts.length > most ? [...parts.slice(0, most), parts.slice(most).join(text(separator))] : parts;
}

export const replace = (value: unknown, old: unknown, replacement: unknown, count?: unknown): string =>
  joinTexts(split(text(value), text(old), count ?? -1), text, text(replacement));

export const pairs = (value: object): unknown[] => entriesOf(value).map(tuple);

const choices = (value: unknown): string[] => (Array.isArray(value) ? value : [value]).map(text);

const reversed = (value: string): string => [...value].reverse().join("");

/** Python counts characters, and JavaScript UTF-16 units. */
const inCharacters = (value: string, index: number): number => (index < 0 ? index : [...value.slice(0, index)].length);

const justify = (align: string): Builtin<string> =>
  builtin("width fillchar", (value, width, fill = " ") => format(value, `${text(fill)}${align}${number(width)}`));

const STRING_METHODS: Record<string, Builtin<string>> = {
  capitalize,
  center: builtin("width", (value, width) => center(value, number(width))),
  count: builtin("sub", (value, part) => split(value, text(part)).length - 1),
  endswith: builtin("suffix", (value, suffix) => choices(suffix).some((choice) => value.endsWith(choice))),
  find: builtin("sub", (value, part) => inCharacters(value, value.indexOf(text(part)))),
  format: (value, args, named) => formatMethod(value, args.map(present), named),
  isalnum: (value) => /^[\p{L}\p{N}]+$/u.test(value),
  isalpha: (value) => /^\p{L}+$/u.test(value),
  isdigit: (value) => /^\p{Nd}+$/u.test(value),
  islower: isLower,
  isspace: (value) => /^\s+$/.test(value),
  isupper: isUpper,
  join: builtin("iterable", (value, parts) => joinTexts(items(parts), text, value)),
  ljust: justify("<"),
  lower: (value) => value.toLowerCase(),
  lstrip: builtin("chars", (value, characters) => strip(value, characters, "start")),
  partition: builtin("sep", (value, separator) => {
    const [before = "", after] = split(value, text(separator), 1);
    return tuple(after === undefined ? [before, "", ""] : [before, text(separator), after]);
  }),
  removeprefix: builtin("prefix", (value, part) => value.slice(value.startsWith(text(part)) ? text(part).length : 0)),
  removesuffix: builtin("suffix", (value, part) =>
    value.endsWith(text(part)) ? value.slice(0, value.length - text(part).length) : value,
  ),
  replace: builtin("old new count", replace),
  rfind: builtin("sub", (value, part) => inCharacters(value, value.lastIndexOf(text(part)))),
  rjust: justify(">"),
  rsplit: builtin("sep maxsplit", (value, separator, limit) => {
    const parts = split(reversed(value), separator == null ? null : reversed(text(separator)), limit);
    return mutable(parts.map(reversed).reverse());
  }),
  rstrip: builtin("chars", (value, characters) => strip(value, characters, "end")),
  split: builtin("sep maxsplit", (value, separator, limit) => mutable(split(value, separator, limit))),
  splitlines: builtin("", lines),
  startswith: builtin("prefix", (value, prefix) => choices(prefix).some((choice) => value.startsWith(choice))),
  strip: builtin("chars", (value, characters) => strip(value, characters)),
  title: (value) => value.replace(/\p{L}+/gu, capitalize),
  upper: (value) => value.toUpperCase(),
  zfill: builtin("width", (value, width) =>
    value.replace(/^([-+]?)(.*)/s, (_, sign, rest) => sign + rest.padStart(bounded(number(width)) - sign.length, "0")),
  ),
};

function extend(list: unknown[], more: unknown[]): null {
  bounded(changed(list).length + more.length);
  for (const value of [...more]) list.push(value);
  return null;
}

const LIST_METHODS: Record<string, Builtin<unknown[]>> = {
  append: builtin("item", (list, value) => extend(list, [present(value)])),
  copy: (list) => mutable([...list]),
  count: builtin("item", (list, value) => list.filter((other) => equals(other, value)).length),
  extend: builtin("items", (list, more) => extend(list, items(more))),
  index: builtin("item", (list, value) => {
    const index = list.findIndex((other) => equals(other, value));
    if (index < 0) throw new Error("it asks for the index of an item that is not in the list");
    return index;
  }),
  insert: builtin("index item", (list, index, value) => {
    bounded(list.length + 1);
    changed(list).splice(number(index), 0, present(value));
    return null;
  }),
  pop: builtin("index", (list, index = -1) => {
    if (list.at(number(index)) === undefined) throw new Error("it pops an item that is not in the list");
    return changed(list).splice(number(index), 1)[0];
  }),
};

const DICT_METHODS: Record<string, Builtin<Named>> = {
  copy: (holder) => dict(entriesOf(holder)),
  get: builtin("key default", (holder, key, fallback = null) => {
    const value = field(holder, text(key));
    return value === undefined ? fallback : value;
  }),
  items: (holder) => view("dict_items", pairs(holder)),
  keys: (holder) => view("dict_keys", items(holder)),
  pop: builtin("key default", (holder, key, fallback) => {
    const value = field(holder, text(key));
    if (value === undefined && fallback === undefined) throw new Error("it pops a key that is not in the dict");
    delete changed(holder)[text(key)];
    return value === undefined ? fallback : value;
  }),
  setdefault: builtin("key default", (holder, key, fallback = null) => {
    if (field(holder, text(key)) === undefined) changed(holder)[text(key)] = present(fallback);
    return field(holder, text(key));
  }),
  update: (holder, [other = {}], named) => {
    Object.assign(changed(holder), dict(entriesOf(Object(other))), named);
    return null;
  },
  values: (holder) =>
    view(
      "dict_values",
      entriesOf(holder).map(([, value]) => value),
    ),
};

/** Whether any value has a method of this name. `loop` has the last two. */
export const isMethodName = (name: string): boolean =>
  [STRING_METHODS, LIST_METHODS, DICT_METHODS].some((methods) => Object.hasOwn(methods, name)) ||
  ["cycle", "changed"].includes(name);

export function methodOf(holder: unknown, name: string): Callable | undefined {
  const methods =
    typeof holder === "string"
      ? STRING_METHODS
      : Array.isArray(holder)
        ? LIST_METHODS
        : isDict(holder)
          ? DICT_METHODS
          : {};
  if (!Object.hasOwn(methods, name)) return;
  const method = (methods as Record<string, Builtin>)[name] as Builtin;
  return new Callable((args, named) => method(holder, args, named));
}

function range(args: unknown[]): number[] {
  const [start = 0, stop = 0, step = 1] = (args.length === 1 ? [0, ...args] : args).map(number);
  if (step === 0) throw new Error("a range's step must not be zero");
  const length = bounded(Math.ceil((stop - start) / step), "items in a range");
  return Array.from({ length }, (_, index) => start + index * step);
}

const createDict = new Callable(([first = {}], named) => dict([...entriesOf(Object(first)), ...entriesOf(named)]));

/** Gives nothing when it is first called, and its separator after that. */
const joiner = new Callable((args, named) => {
  const [separator = ", "] = bind(["sep"], args, named);
  let calls = 0;
  return new Callable(() => (calls++ === 0 ? "" : separator));
});

/** Names that no variable can have. */
export const CONSTANTS = new Map<string, unknown>(
  Object.entries({ true: true, True: true, false: false, False: false, none: null, None: null }),
);

/** A variable of the same name hides one of these. */
export const GLOBALS = new Map([
  ["range", new Callable(range)],
  ["dict", createDict],
  ["joiner", joiner],
  ["namespace", createDict],
]);
