import { EACH_ITEM } from "../scope.js";

/** A part of a variable's JSON Schema. */
export interface Subschema {
  schema: Record<string, unknown>;
  /** From the variable's whole schema. */
  path: (string | number)[];
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

function below(parent: Subschema, ...steps: (string | number)[]): Subschema[] {
  const schema = steps.reduce<unknown>(
    (holder, step) => (isObject(holder) && Object.hasOwn(holder, step) ? holder[step] : undefined),
    parent.schema,
  );
  return isObject(schema) ? [{ schema, path: [...parent.path, ...steps] }] : [];
}

/** These, and all that they stand for through a local `$ref`, `allOf`, `anyOf`, `oneOf`, `then` or `else`. */
function withAlternatives(parts: Subschema[], root: Subschema): Subschema[] {
  const found = new Map(parts.map((part) => [part.schema, part]));
  for (const part of found.values()) {
    const { $ref } = part.schema;
    const referred =
      typeof $ref === "string" && /^#(?:\/|$)/.test($ref) ? below(root, ...$ref.split("/").slice(1)) : [];
    const combined = ["allOf", "anyOf", "oneOf"].flatMap((keyword) => {
      const list = part.schema[keyword];
      return Array.isArray(list) ? list.flatMap((_item, index) => below(part, keyword, index)) : [];
    });
    for (const other of [...referred, ...combined, ...below(part, "then"), ...below(part, "else")])
      if (!found.has(other.schema)) found.set(other.schema, other);
  }
  return [...found.values()];
}

/** All that a variable's schema says of the value at these keys. */
export function schemasAt(schema: unknown, keys: string[]): Subschema[] {
  if (!isObject(schema)) return [];
  const root = { schema, path: [] };
  let parts = withAlternatives([root], root);
  for (const key of keys) {
    const inside = (part: Subschema): Subschema[] => {
      if (key === EACH_ITEM || /^\d+$/.test(key)) return below(part, "items");
      return fieldNames(part).includes(key) ? below(part, "properties", key) : below(part, "additionalProperties");
    };
    parts = withAlternatives(parts.flatMap(inside), root);
  }
  return parts;
}

export const fieldNames = ({ schema: { properties } }: Subschema): string[] =>
  isObject(properties) ? Object.keys(properties) : [];

/** The first text that these give for a keyword, such as `description`. */
export const textOfKeyword = (parts: Subschema[], keyword: string): string | undefined =>
  parts.map(({ schema }) => schema[keyword]).find((value) => typeof value === "string");
