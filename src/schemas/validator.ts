import { type Schema, type SchemaDraft, Validator } from "@cfworker/json-schema";
import type { JsonSchema } from "../format/index.js";
import { isRecord } from "../template/values.js";

function draftOf({ $schema }: JsonSchema): SchemaDraft {
  return /draft-0[67]/.test(`${$schema}`) ? "7" : /draft-04/.test(`${$schema}`) ? "4" : "2020-12";
}

/** The library reads a pattern in Unicode mode, which refuses an escape that is not needed, such as `\_` or `\@`. */
const plainEscapes = (pattern: string): string =>
  pattern.replace(/\\(.)/gs, (escaped, mark: string) =>
    /[ !"#%&',:;<=>@_`~-]/.test(mark) ? `\\x${mark.charCodeAt(0).toString(16)}` : escaped,
  );

/** Keywords whose values are data, where `$ref` is just a name. */
export const DATA_KEYWORDS = ["const", "default", "enum", "examples"];

function copyOf(part: unknown, name?: string): unknown {
  if (Array.isArray(part)) return part.map((item) => copyOf(item));
  if (!isRecord(part)) return name === "pattern" && typeof part === "string" ? plainEscapes(part) : part;
  const entries = Object.entries(part).map(([key, value]) => [
    key,
    name !== "properties" && DATA_KEYWORDS.includes(key) ? structuredClone(value) : copyOf(value, key),
  ]);
  return Object.fromEntries(entries);
}

/** The library writes into the schema that it is given, so it gets a copy. */
export const validatorFor = (schema: JsonSchema, { findsAll = false } = {}): Validator =>
  new Validator(copyOf(schema) as Schema, draftOf(schema), !findsAll);
