import type { JsonSchema } from "../format/index.js";
import { isRecord } from "../runtime/values.js";
import { recordOf } from "./normalize/turn.js";

const SCHEMA_MAPS = ["properties", "$defs", "definitions"];
const SCHEMA_HOLDERS = ["items", "prefixItems", "additionalProperties", "anyOf", "oneOf", "allOf"];

/** Rewrites a schema and each schema inside it. A property that is named like a keyword stays a property. */
export function mapSchema(schema: JsonSchema, rewrite: (schema: JsonSchema) => JsonSchema): JsonSchema {
  const visit = (inner: unknown): unknown =>
    Array.isArray(inner) ? inner.map(visit) : isRecord(inner) ? mapSchema(inner, rewrite) : inner;
  const visitEach = (map: unknown): JsonSchema =>
    Object.fromEntries(Object.entries(recordOf(map)).map(([name, inner]) => [name, visit(inner)]));
  return Object.fromEntries(
    Object.entries(rewrite(schema)).map(([keyword, value]) => [
      keyword,
      SCHEMA_MAPS.includes(keyword) ? visitEach(value) : SCHEMA_HOLDERS.includes(keyword) ? visit(value) : value,
    ]),
  );
}

export const isObjectSchema = ({ type, properties }: JsonSchema): boolean =>
  [type].flat().includes("object") || properties !== undefined;

/** Moves the keywords that a provider refuses into the description, where the model still reads them. */
export function describeRefused(schema: JsonSchema, takes: (keyword: string, value: unknown) => boolean): JsonSchema {
  const entries = Object.entries(schema).filter(([keyword]) => keyword !== "$schema");
  const kept = Object.fromEntries(entries.filter((entry) => takes(...entry)));
  const refused = entries.filter((entry) => !takes(...entry));
  if (refused.length === 0) return kept;
  const note = `Also follows this JSON Schema: ${JSON.stringify(Object.fromEntries(refused))}`;
  return { ...kept, description: kept.description ? `${kept.description}\n\n${note}` : note };
}

export const STRING_FORMATS = "date-time time date duration email hostname ipv4 ipv6 uuid".split(" ");

const STRICT_KEYWORDS = [
  ...["$schema", "$defs", "definitions", "$ref", "type", "title", "description", "enum", "const", "anyOf"],
  ...["properties", "required", "additionalProperties", "items", "minItems", "maxItems", "pattern", "format"],
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
];

export const takesInStrictMode = (keyword: string, value: unknown): boolean =>
  keyword === "format" ? STRING_FORMATS.includes(`${value}`) : STRICT_KEYWORDS.includes(keyword);

function isStrictLevel(schema: JsonSchema): boolean {
  const { type, anyOf, $ref, items, required, properties, additionalProperties } = schema;
  if (!Object.entries(schema).every((entry) => takesInStrictMode(...entry))) return false;
  if ($ref) return Object.keys(schema).length === 1;
  if (!(type || anyOf)) return false;
  if ([type].flat().includes("array") && !isRecord(items)) return false;
  const isRequired = (name: string): boolean => Array.isArray(required) && required.includes(name);
  return (
    !isObjectSchema(schema) || (additionalProperties === false && Object.keys(recordOf(properties)).every(isRequired))
  );
}

/** Whether OpenAI's strict mode takes the schema as it stands. */
export function fitsStrictMode(schema: JsonSchema): boolean {
  let fits = schema.type === "object" && !schema.anyOf;
  mapSchema(schema, (level) => {
    fits &&= isStrictLevel(level);
    return level;
  });
  return fits;
}
