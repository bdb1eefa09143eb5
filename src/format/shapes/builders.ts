import { type TProperties, type TSchema, Type } from "typebox";

type Constraints = Record<string, unknown>;

export const optional = Type.Optional;

export const text = (description: string, constraints: Constraints = {}): TSchema =>
  Type.String({ description, ...constraints });

export const flag = (description: string): TSchema => Type.Boolean({ description });

export const number = (description: string, constraints: Constraints = {}): TSchema =>
  Type.Number({ description, ...constraints });

export const integer = (description: string, minimum = 0): TSchema => Type.Integer({ description, minimum });

export const anything = (description: string): TSchema => Type.Unknown({ description });

export const choice = (description: string, values: string[]): TSchema => Type.String({ description, enum: values });

export const list = (description: string, items: TSchema = Type.String(), constraints: Constraints = {}): TSchema =>
  Type.Array(items, { description, ...constraints });

/** A mapping whose keys the user chooses. */
export const map = (description: string, values?: TSchema, constraints: Constraints = {}): TSchema =>
  Type.Unsafe({ type: "object", description, additionalProperties: values ?? true, ...constraints });

/** A mapping with known fields and no others. */
export const fields = (description: string, properties: TProperties, constraints: Constraints = {}): TSchema =>
  Type.Object(properties, { description, additionalProperties: false, ...constraints });

/** A mapping with known fields that may have others too. */
export const openFields = (description: string, properties: TProperties, constraints: Constraints = {}): TSchema =>
  Type.Object(properties, { description, additionalProperties: true, ...constraints });

/** Gives a shape its name in `$defs` and in the generated types. */
export const named = (title: string, shape: TSchema): TSchema => Type.Unsafe({ title, ...shape });

/** Refers to a named shape from inside itself. */
export const ref = (title: string): TSchema => Type.Unsafe({ $ref: `#/$defs/${title}` });

/** A union that a test decides. Unlike `anyOf`, it reports only the faults of the branch that the author meant. */
export const either = (description: string, test: Constraints, matched: TSchema, otherwise: TSchema): TSchema =>
  // biome-ignore lint/suspicious/noThenProperty: `then` is a JSON Schema keyword.
  Type.Unsafe({ description, if: test, then: matched, else: otherwise });

/** Has the type of `usual`, but also accepts whatever fits `other`. */
export const lenient = (description: string, usual: TSchema, other: Constraints): TSchema =>
  either(description, { ...usual }, usual, Type.Unsafe({ ...other, "x-no-type": true }));

/** A name from a set that the format leaves open. Its type lists the usual ones. */
export const openChoice = (description: string, values: string[]): TSchema =>
  lenient(description, choice(description, values), { type: "string" });

export const hasField = (name: string): Constraints => ({ type: "object", required: [name] });

export const fieldEquals = (name: string, value: string): Constraints => ({
  ...hasField(name),
  properties: { [name]: { const: value } },
});

/** `rule` words the pattern for diagnostics, and for editors that show `patternErrorMessage`. */
export const matching = (pattern: string, rule: string): Constraints => ({ pattern, patternErrorMessage: rule });

export const NOT_EMPTY = { minLength: 1 };
export const IDENTIFIER = matching(
  "^[a-zA-Z_][a-zA-Z0-9_]*$",
  "ASCII letters, digits and underscores, with no digit first",
);
