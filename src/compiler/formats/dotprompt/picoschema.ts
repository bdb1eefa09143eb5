import type { JsonSchema } from "../../../format/index.js";
import { compact } from "../../../runtime/objects.js";
import { isRecord, type Values } from "../../../runtime/values.js";
import { quote } from "../../../support/wording.js";
import { fieldInvalid } from "../../diagnostics/catalogue/manifests.js";
import type { Place } from "../../diagnostics/place.js";
import type { NamedSchemas } from "./schema-files.js";

/* Picoschema is dotprompt's short form of JSON Schema: `tags?(array, what it is about): string`. */

const SCALAR_TYPES = ["any", "boolean", "integer", "null", "number", "string"];
const WILDCARD = "(*)";

/** `type, a description`. */
function typeAndDescription(text: string): { type: string; description?: string } {
  const [, type = text, description] = /^([^,]*), *(.*?)\n?$/s.exec(text) ?? [];
  return { type, description: description || undefined };
}

function refuse(place: Place, problem: string, advice: string, schemas: NamedSchemas): JsonSchema {
  schemas.report(fieldInvalid(place, { field: "This part of the schema", problem, advice }));
  return {};
}

function readType(value: unknown, place: Place, schemas: NamedSchemas, isWhole = false): JsonSchema {
  if (isRecord(value)) return readFields(value, place, schemas);
  // dotprompt takes an empty value for a mapping without fields.
  if (value === null) return readFields({}, place, schemas);
  if (typeof value !== "string") {
    const advice = "Write a type such as string, a list as name(array): string, or choices as name(enum): [A, B].";
    return refuse(place, `must be a type or a mapping of fields, but it is ${quote(value)}`, advice, schemas);
  }
  const { type, description } = typeAndDescription(value);
  if (!SCALAR_TYPES.includes(type)) return { ...schemas.named(type, place, isWhole), ...compact({ description }) };
  return compact({ type: type === "any" ? undefined : type, description });
}

/** `kind` is what the key has in parentheses, if it has any. */
function readField(kind: string | undefined, value: unknown, place: Place, schemas: NamedSchemas): JsonSchema {
  if (kind === undefined || kind === "object") return readType(value, place, schemas);
  if (kind === "array") return { type: "array", items: readType(value, place, schemas) };
  if (kind !== "enum") {
    const advice = "Only array, object and enum go in parentheses. Write any other as name: string, a description.";
    return refuse(place.key(), `has ${quote(kind)} in parentheses`, advice, schemas);
  }
  return Array.isArray(value) ? { enum: value } : refuse(place, "must list its choices", "Write [A, B].", schemas);
}

/** An optional field may also be null. */
function nullable(schema: JsonSchema): JsonSchema {
  if (Array.isArray(schema.enum)) return { ...schema, enum: [...new Set([...schema.enum, null])] };
  return typeof schema.type === "string" && schema.type !== "null"
    ? { ...schema, type: [schema.type, "null"] }
    : schema;
}

/** The name of the field that a key such as `tags?(array)` declares. */
export const fieldNameOf = (key: string): string => key.replace(/\??(?:\(.*)?$/s, "");

function readFields(fields: Values, place: Place, schemas: NamedSchemas): JsonSchema {
  const properties: [string, JsonSchema][] = [];
  const required = new Set<string>();
  let additionalProperties: JsonSchema | false = false;
  for (const [key, value] of Object.entries(fields)) {
    if (key === WILDCARD) {
      additionalProperties = readType(value, place.at(key), schemas);
      continue;
    }
    const name = fieldNameOf(key);
    const isOptional = key[name.length] === "?";
    const inParentheses = /\((.*?)\)?$/s.exec(key)?.[1];
    const { type: kind, description } = inParentheses ? typeAndDescription(inParentheses) : {};
    const schema = { ...readField(kind, value, place.at(key), schemas), ...compact({ description }) };
    properties.push([name, isOptional ? nullable(schema) : schema]);
    if (!isOptional) required.add(name);
  }
  return compact({
    type: "object",
    properties: Object.fromEntries(properties),
    required: required.size > 0 ? [...required] : undefined,
    additionalProperties,
  });
}

/** A `schema` field as JSON Schema, which it may already be. Undefined for one that says nothing about a value. */
export function readSchema(value: unknown, place: Place, schemas: NamedSchemas): JsonSchema | undefined {
  if (!value) return undefined;
  if (isRecord(value)) {
    if ([...SCALAR_TYPES, "object", "array"].some((type) => type === value.type)) return value;
    if (isRecord(value.properties)) return { ...value, type: "object" };
  }
  const schema = readType(value, place, schemas, true);
  return Object.keys(schema).every((key) => key === "description") ? undefined : schema;
}
