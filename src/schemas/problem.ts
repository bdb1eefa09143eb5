import type { OutputUnit } from "@cfworker/json-schema";
import type { JsonSchema } from "../format/index.js";
import { own } from "../template/values.js";

/* The library's own messages quote some values, which may be private. These are made from the schema and the path. */

/** An error of one of these only says that a part has errors, which follow it. */
const PARENT_KEYWORDS = new Set([
  "$ref",
  "$recursiveRef",
  "allOf",
  "if",
  "dependentSchemas",
  "properties",
  "patternProperties",
  "additionalProperties",
  "unevaluatedProperties",
  "items",
  "prefixItems",
  "additionalItems",
  "unevaluatedItems",
]);

/** What stands before a keyword's value, as in "must be at least 1". */
const DEMANDS: Record<string, string> = {
  type: "must be of type",
  const: "must be",
  enum: "must be one of",
  minimum: "must be at least",
  maximum: "must be at most",
  exclusiveMinimum: "must be more than",
  exclusiveMaximum: "must be less than",
  multipleOf: "must be a multiple of",
  minLength: "must have a length of at least",
  maxLength: "must have a length of at most",
  minItems: "must have a length of at least",
  maxItems: "must have a length of at most",
  pattern: "must match",
  format: "must have the format",
};

export const pointerSteps = (pointer: string): string[] =>
  pointer
    .split("/")
    .slice(1)
    .map((step) => decodeURIComponent(step).replaceAll("~1", "/").replaceAll("~0", "~"));

/** The part of a schema at a location, which may lead through references. */
function schemaAt(root: JsonSchema, location: string): unknown {
  let part: unknown = root;
  for (const step of pointerSteps(location)) {
    part = own(part, step);
    if (step === "$ref" && typeof part === "string") part = /^#(?:\/|$)/.test(part) ? schemaAt(root, part) : undefined;
  }
  return part;
}

function demandOf({ keyword, keywordLocation, error }: OutputUnit, schema: JsonSchema): string {
  if (keyword === "false") return "is not allowed";
  const missing = keyword === "required" && /".*"/s.exec(error)?.[0];
  if (missing) return `must have the field ${missing}`;
  const demand = own(DEMANDS, keyword);
  const limit = schemaAt(schema, keywordLocation);
  if (!demand || limit === undefined) return `does not meet "${keyword}"`;
  const isData = keyword === "const" || keyword === "enum";
  return `${demand} ${isData ? JSON.stringify(limit) : [limit].flat().join(" or ")}`;
}

/** Words for the first fault, which go after a variable's name: `breaks its schema: lines[0].count must be at least 1`. */
export function describeErrors(errors: OutputUnit[], schema: JsonSchema): string {
  const error = errors.find(({ keyword }) => !PARENT_KEYWORDS.has(keyword));
  if (!error) return "breaks its schema";
  const path = pointerSteps(error.instanceLocation)
    .map((step, index) => (/^\d+$/.test(step) ? `[${step}]` : index > 0 ? `.${step}` : step))
    .join("");
  return `breaks its schema: ${path || "it"} ${demandOf(error, schema)}`;
}
