import { isPlainObject } from "../../template/print.js";
import { entriesOf, field, readable } from "../data.js";
import { isNumber, str, typeName } from "../python/repr.js";
import { missingValue } from "../template.js";

/** What a name or key that has no value gives. Its fields are private, so that no template can read them. */
export class Absent {
  readonly #variable: string | undefined;
  readonly #path: string;
  readonly #kind: "variable" | "key" | "optional";

  constructor(kind: "variable" | "key" | "optional", path = "", variable?: string) {
    this.#kind = kind;
    this.#path = path;
    this.#variable = variable;
  }

  /** An optional variable is empty. A missing key has no items. Any other use of one fails, but for a test of its truth. */
  allow(use: "test" | "print" | "compute"): void {
    if (use === "test" ? this.#kind !== "variable" : use === "print" && this.#kind === "optional") return;
    throw this.#variable ? missingValue(this.#variable, this.#path) : new Error(`${this.#path} is missing`);
  }
}

export type Named = Record<string, unknown>;

/** The only thing that a template can call. Nothing in a caller's values is one. */
export class Callable {
  readonly #run: (args: unknown[], named: Named) => unknown;

  constructor(run: (args: unknown[], named: Named) => unknown) {
    this.#run = run;
  }

  call(args: unknown[], named: Named): unknown {
    return this.#run(args, named);
  }
}

/** A function with Python's calling convention: `parameters` names its arguments, with spaces between them. */
export interface Builtin<Subject = unknown> {
  (subject: Subject, args: unknown[], named: Named): unknown;
  /** It refuses any other argument. */
  parameters?: string[];
}

export function builtin<Subject = unknown>(
  parameters: string,
  run: (subject: Subject, ...args: unknown[]) => unknown,
): Builtin<Subject> {
  const names = parameters.split(" ").filter(Boolean);
  const call: Builtin<Subject> = (subject, args, named) => run(subject, ...bind(names, args, named));
  return Object.assign(call, { parameters: names });
}

export function bind(names: string[], args: unknown[], named: Named): unknown[] {
  const stray = Object.keys(named).find((name) => !names.includes(name));
  if (stray !== undefined) throw new Error(`a call has the unknown argument "${stray}"`);
  if (args.length > names.length) throw new Error(`a call has ${args.length} arguments, and takes ${names.length}`);
  return names.map((name, index) => (index < args.length ? args[index] : field(named, name)));
}

const created = new WeakSet<object>();

/** Marks a list or object as the template's own. It may change no other. */
export function mutable<T extends object>(value: T): T {
  created.add(value);
  return value;
}

export const isOwnValue = (value: unknown): boolean => created.has(value as object);

export function changed<T>(value: T): T {
  if (isOwnValue(value)) return value;
  throw new Error("it may change only the lists, dicts and namespaces that it creates");
}

/** Without a prototype, `__proto__` is an ordinary key. */
export const dict = (entries: Iterable<[unknown, unknown]>): Named =>
  mutable(
    Object.assign(Object.create(null), Object.fromEntries(Array.from(entries, ([key, value]) => [str(key), value]))),
  );

export const isDict = (value: unknown): value is Named =>
  typeof value === "object" &&
  value !== null &&
  !(Array.isArray(value) || isNumber(value) || [Absent, Callable, Date, Set].some((kind) => value instanceof kind));

export function present(value: unknown): unknown {
  if (value instanceof Absent) value.allow("compute");
  return value;
}

export function text(value: unknown): string {
  if (value instanceof Callable) throw new Error("it prints a macro or method without calling it");
  if (!(value instanceof Absent)) return str(value);
  value.allow("print");
  return "";
}

export function number(value: unknown): number {
  if (isNumber(present(value))) return Number(value);
  throw new Error(`it needs a number, and has ${typeName(value)}`);
}

export function isTrue(given: unknown): boolean {
  const value = readable(given);
  if (value instanceof Absent) return false;
  if (isNumber(value)) return Number(value) !== 0;
  // An instance of a class is true as in Python, even if it has only getters.
  const isCollection = Array.isArray(value) || value instanceof Map || (isDict(value) && isPlainObject(value));
  return isCollection ? items(value).length > 0 : Boolean(value);
}

export function items(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (typeof value === "string" || value instanceof Set) return [...value];
  if (isDict(value)) return entriesOf(value).map(([key]) => key);
  if (!(value instanceof Absent)) throw new Error(`${typeName(value)} has no items`);
  value.allow("test");
  return [];
}

export function item(holder: unknown, key: unknown): unknown {
  // These are instances of our own classes, whose members no template may see.
  if (holder instanceof Callable || isNumber(holder)) return undefined;
  if (!Array.isArray(holder) && typeof holder !== "string") return field(present(holder), text(key));
  return typeof present(key) === "number" ? items(holder).at(key as number) : field(holder, text(key));
}
