import { type Schema, type SchemaDraft, Validator } from "@cfworker/json-schema";
import type { JsonSchema } from "../format/index.js";

function draftOf({ $schema }: JsonSchema): SchemaDraft {
  return /draft-0[67]/.test(`${$schema}`) ? "7" : /draft-04/.test(`${$schema}`) ? "4" : "2020-12";
}

/** The library writes into the schema that it is given, so it gets a copy. */
export const validatorFor = (schema: JsonSchema, { findsAll = false } = {}): Validator =>
  new Validator(structuredClone(schema) as Schema, draftOf(schema), !findsAll);
