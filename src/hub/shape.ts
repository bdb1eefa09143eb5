import { HubError } from "../client/hub-error.js";
import { isDeeperThan, LIMITS } from "../compiler/service.js";
import { isRecord, own, type Values } from "../runtime/values.js";
import { listed, quote } from "../support/wording.js";
import { invalid } from "./errors.js";

/**
 * What a value must look like. As JSON it is the value's JSON Schema, for the OpenAPI document; `check` enforces it;
 * and `Value` types the code that takes the value.
 */
export interface Shape<Value = unknown> {
  /** A shape with a title is defined once in the OpenAPI document, under that name. */
  title?: string;
  description?: string;
  type?: string | string[];
  enum?: readonly string[];
  properties?: Record<string, Shape>;
  required?: string[];
  additionalProperties?: Shape | false;
  items?: Shape;
  anyOf?: Shape[];
  /** Gives the value in its normal form, or throws an error that names `field`. */
  check(value: unknown, field: string): Value;
  /** Whether an optional field counts as left out. By default null and the empty text do, as in promptdb. */
  isBlank?(value: unknown): boolean;
}

export type ValueOf<Of> = Of extends Shape<infer Value> ? Value : never;

/** A shape that takes the values that pass a test. `rule` ends the sentence "It must be …". */
export const where = <Value>(type: string, rule: string, fits: (value: unknown) => value is Value): Shape<Value> => ({
  type,
  check(value, field) {
    if (fits(value)) return value;
    throw invalid(`${field} must be ${rule}.`);
  },
});

export const textWhere = (rule: string, fits: (text: string) => boolean): Shape<string> =>
  where("string", rule, (value): value is string => typeof value === "string" && fits(value));

export const integerWhere = (rule: string, fits: (number: number) => boolean): Shape<number> =>
  where("integer", rule, (value): value is number => Number.isSafeInteger(value) && fits(Number(value)));

/** Text that a function of its own checks, and may normalise. */
export const textBy = (check: Shape<string>["check"]): Shape<string> => ({ type: "string", check });

/** Takes any value, because the code that uses it has its own answer to a wrong one. */
export const passedOn = <Value>(type?: Shape["type"]): Shape<Value> => ({ type, check: (value) => value as Value });

export const TEXT = textWhere("text", () => true);
export const INTEGER = integerWhere("a whole number", () => true);
/** Anything but true is false. */
export const FLAG: Shape<boolean> = { type: "boolean", check: (value) => value === true };
/** An object of any depth. Before code recurses over one, it takes `OBJECT`. */
export const ANY_OBJECT = where("object", "an object", isRecord);
export const OBJECT: Shape<Values> = {
  type: "object",
  check(value, field) {
    if (isRecord(value) && isDeeperThan(value, LIMITS.dataDepth)) throw invalid(`${field} is nested too deeply.`);
    return ANY_OBJECT.check(value, field);
  },
};

export const named = <Of extends Shape>(title: string, shape: Of): Of => ({ ...shape, title });
export const described = <Of extends Shape>(description: string, shape: Of): Of => ({ ...shape, description });
export const text = (description: string): Shape<string> => described(description, TEXT);

export const choice = <const Value extends string>(...values: Value[]): Shape<Value> => ({
  ...where("string", `one of ${listed(values)}`, (value): value is Value => values.includes(value as Value)),
  enum: values,
});

export const list = <Item>(items: Shape<Item>, most = Number.POSITIVE_INFINITY): Shape<Item[]> => ({
  type: "array",
  items,
  check(value, field) {
    if (!Array.isArray(value)) throw invalid(`${field} must be a list.`);
    if (value.length > most) throw invalid(`${field} must be a list of up to ${most} items.`);
    return value.map((item, index) => items.check(item, `${field}[${index}]`));
  },
});

export const map = <Item>(items: Shape<Item>): Shape<Record<string, Item>> => ({
  type: "object",
  additionalProperties: items,
  check(value, field) {
    const entries = Object.entries(OBJECT.check(value, field));
    return Object.fromEntries(entries.map(([key, item]) => [key, items.check(item, `${field}.${key}`)]));
  },
});

export const nullable = <Value>(shape: Shape<Value>): Shape<Value | null> => ({
  ...shape,
  type: [shape.type ?? [], "null"].flat(),
  check: (value, field) => (value === null ? null : shape.check(value, field)),
});

/** Says which values, besides undefined, count as left out where this shape is optional. */
export const withBlanks = <Value>(blanks: unknown[], shape: Shape<Value>): Shape<Value> => ({
  ...shape,
  isBlank: (value) => blanks.includes(value),
});

export function optional<Value>(shape: Shape<Value>): Shape<Value | undefined> {
  const { isBlank = (value) => value === null || value === "" } = shape;
  return {
    ...shape,
    check: (value, field) => (value === undefined || isBlank(value) ? undefined : shape.check(value, field)),
  };
}

/** The shape of an object with fixed fields. It refuses others, since a misspelled option would change nothing. */
export interface Fields<Value = unknown> extends Shape<Value> {
  properties: Record<string, Shape>;
  required: string[];
  /** Checks a whole argument, which may be left out. Errors call it `subject`, and its fields by their bare names. */
  read(argument: unknown, subject: string): Value;
}

/** A field that an object lacks, should not have, or has with a wrong value. */
export type Misfit = { name: string } & ({ kind: "missing" | "unknown" } | { kind: "wrong"; error: HubError });

/** The fields that fit, and those that do not: first the missing ones, then the others in the order given. */
export function sortFields({ properties, required }: Fields, given: Values, prefix = "") {
  const values: Values = {};
  const misfits = required
    .filter((name) => given[name] === undefined)
    .map((name): Misfit => ({ name, kind: "missing" }));
  for (const name of new Set([...Object.keys(given), ...Object.keys(properties)])) {
    if (given[name] === undefined) continue;
    const shape = own(properties, name);
    try {
      if (shape) values[name] = shape.check(given[name], prefix + name);
      else misfits.push({ name, kind: "unknown" });
    } catch (error) {
      if (!(error instanceof HubError)) throw error;
      misfits.push({ name, kind: "wrong", error });
    }
  }
  return { values, misfits };
}

type Shapes = Record<string, Shape>;
type ValuesOf<Of extends Shapes> = { [Name in keyof Of]: ValueOf<Of[Name]> };

export function fields<Required extends Shapes, Optional extends Shapes = Record<never, Shape>>(
  required: Required,
  optionals?: Optional,
): Fields<ValuesOf<Required> & Partial<ValuesOf<Optional>>> {
  type Value = ValuesOf<Required> & Partial<ValuesOf<Optional>>;
  const properties: Shapes = { ...required };
  for (const [name, shape] of Object.entries<Shape>(optionals ?? {})) properties[name] = optional(shape);

  function check(value: unknown, subject: string, prefix: string): Value {
    const { values, misfits } = sortFields(shape, OBJECT.check(value ?? {}, subject), prefix);
    // An unknown field is often a missing one misspelled, so it is the better one to report.
    const misfit = misfits.find(({ kind }) => kind === "unknown") ?? misfits[0];
    if (!misfit) return values as Value;
    if (misfit.kind === "wrong") throw misfit.error;
    if (misfit.kind === "missing") throw invalid(`${prefix}${misfit.name} is required.`);
    throw invalid(
      `${subject} has no field ${quote(misfit.name)}. Its fields are ${Object.keys(properties).join(", ")}.`,
    );
  }

  const shape: Fields<Value> = {
    type: "object",
    properties,
    required: Object.keys(required),
    additionalProperties: false,
    check: (value, field) => check(value, field, `${field}.`),
    read: (argument, subject) => check(argument, subject, ""),
  };
  return shape;
}
