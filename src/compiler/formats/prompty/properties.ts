import type { JsonSchema } from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import { quote, suggest } from "../../../support/wording.js";
import { fieldInvalid } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import { type Place, pathText } from "../../diagnostics/place.js";

/** An input, an output, a tool or one of its parameters. */
export interface Property {
  name: string;
  fields: Values;
  place: Place;
}

export const invalid = (place: Place, problem: string, advice: string): ReturnType<typeof fieldInvalid> =>
  fieldInvalid(place, { field: pathText(place.path), problem, advice });

const DESCRIBING = ["kind", "type", "description", "default", "required", "example", "sample", "properties", "items"];

/** Prompty takes a list of named items or a mapping by name, where a bare value is the item's default. */
export function propertiesIn(value: unknown, place: Place, report: Report): Property[] {
  if (value == null) return [];
  if (isRecord(value)) {
    return Object.entries(value).map(([name, item]) => {
      const isDescribed = isRecord(item) && DESCRIBING.some((key) => Object.hasOwn(item, key));
      return { name, fields: isDescribed ? item : { default: item }, place: place.at(name) };
    });
  }
  if (!Array.isArray(value)) {
    report(invalid(place, "must be a list or a mapping", "Give each item a name and a kind."));
    return [];
  }
  return value.flatMap((fields, index) => {
    const name = own(fields, "name");
    if (isRecord(fields) && typeof name === "string") return { name, fields, place: place.at(index) };
    report(invalid(place.at(index), "has no name", "Write it as a mapping with a name and a kind."));
    return [];
  });
}

/** The JSON Schema type of each kind of Prompty 2, and of each type of Prompty 1 and Prompt flow. */
const TYPES: Record<string, string> = {
  string: "string",
  str: "string",
  integer: "integer",
  int: "integer",
  float: "number",
  double: "number",
  number: "number",
  boolean: "boolean",
  bool: "boolean",
  array: "array",
  list: "array",
  object: "object",
  dict: "object",
  thread: "array",
  image: "string",
  audio: "string",
  file: "string",
};

export const kindOf = ({ fields }: Pick<Property, "fields">): unknown => fields.kind ?? fields.type;

/** Undefined for a property that takes any value. */
export function typeOf(property: Property, report: Report): string | undefined {
  const kind = kindOf(property);
  if (kind == null || kind === "union" || kind === "any") return undefined;
  const type = own(TYPES, `${kind}`.toLowerCase());
  const place = property.place.at(property.fields.kind === undefined ? "type" : "kind");
  if (!type) report(invalid(place, `has the unknown kind ${quote(kind)}`, suggest(`${kind}`, Object.keys(TYPES))));
  return type;
}

export const choicesOf = ({ fields }: Property): unknown => fields.enumValues ?? fields.enum;

function orNull(schema: JsonSchema): JsonSchema {
  if (typeof schema.type !== "string")
    return schema.anyOf || schema.oneOf ? { anyOf: [schema, { type: "null" }] } : schema;
  const choices = Array.isArray(schema.enum) ? [...schema.enum, null] : undefined;
  return compact({ ...schema, type: [schema.type, "null"], enum: choices });
}

/** Writes JSON Schemas. A strict one is closed, and has every field, with null for one that is not required. */
export class SchemaWriter {
  constructor(
    private readonly report: Report,
    private readonly isStrict = false,
  ) {}

  object(properties: Property[]): JsonSchema {
    const { isStrict } = this;
    const schemas = properties.map((property) => [
      property.name,
      this.of(property, isStrict && !property.fields.required),
    ]);
    return compact({
      type: "object",
      properties: Object.fromEntries(schemas),
      required: unlessEmpty(properties.filter(({ fields }) => isStrict || fields.required).map(({ name }) => name)),
      additionalProperties: isStrict ? false : undefined,
    });
  }

  of(property: Property, mayBeNull = false): JsonSchema {
    const { fields, place } = property;
    const inner = (value: unknown, at: Place): JsonSchema =>
      this.of({ name: "", fields: isRecord(value) ? value : { kind: value }, place: at });
    const branches = (key: string): JsonSchema[] | undefined =>
      Array.isArray(fields[key]) ? fields[key].map((branch, index) => inner(branch, place.at(key, index))) : undefined;
    const members = fields.properties && propertiesIn(fields.properties, place.at("properties"), this.report);
    const schema = compact({
      type: typeOf(property, this.report),
      description: fields.description,
      enum: choicesOf(property),
      items: fields.items ? inner(fields.items, place.at("items")) : undefined,
      anyOf: branches("anyOf"),
      oneOf: branches("oneOf"),
      ...(Array.isArray(members) && this.object(members)),
    });
    return mayBeNull || fields.nullable ? orNull(schema) : schema;
  }
}
