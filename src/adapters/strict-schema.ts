import type { JsonSchema } from "../format/index.js";
import { recordOf } from "./normalize/turn.js";
import { describeRefused, fitsStrictMode, isObjectSchema, mapSchema, takesInStrictMode } from "./schemas.js";

function orNull(schema: JsonSchema): JsonSchema {
  const { type, enum: choices } = schema;
  if (!type || "const" in schema || schema.anyOf || schema.oneOf) return { anyOf: [schema, { type: "null" }] };
  const withNull = <Item>(list: Item[], item: Item): Item[] => (list.includes(item) ? list : [...list, item]);
  return {
    ...schema,
    type: withNull([type].flat(), "null"),
    ...(Array.isArray(choices) && { enum: withNull(choices, null) }),
  };
}

function strictLevel(level: JsonSchema): JsonSchema {
  const { oneOf, ...others } = level;
  const taken = describeRefused(oneOf && !level.anyOf ? { ...others, anyOf: oneOf } : level, takesInStrictMode);
  // Strict mode takes a `$ref` only by itself.
  const { $ref, ...siblings } = taken;
  if ($ref && Object.keys(siblings).length > 0) return { ...siblings, anyOf: [{ $ref }] };
  const hasFreeKeys = level.additionalProperties ?? (!level.properties || level.patternProperties || level.allOf);
  if (!isObjectSchema(level) || hasFreeKeys) return taken;
  const required = [level.required].flat();
  const properties = Object.entries(recordOf(level.properties)).map(([name, schema]) => [
    name,
    required.includes(name) ? schema : orNull(recordOf(schema)),
  ]);
  return {
    ...taken,
    properties: Object.fromEntries(properties),
    required: properties.map(([name]) => name),
    additionalProperties: false,
  };
}

/** The schema for OpenAI's strict mode: objects are closed, and what was optional is required and may be null. */
export function toStrictSchema(schema: JsonSchema): JsonSchema | undefined {
  const strict = mapSchema({ properties: {}, ...schema }, strictLevel);
  return fitsStrictMode(strict) ? strict : undefined;
}
