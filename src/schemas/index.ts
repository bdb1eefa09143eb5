import type { SchemaChecker } from "../runtime/options.js";
import { jsonView } from "./json-view.js";
import { describeErrors } from "./problem.js";
import { validatorFor } from "./validator.js";

export { parseOutput } from "./output.js";
export { type ParsedToolCall, parseToolCall } from "./tool-call.js";

/**
 * Holds each value against its variable's `schema`. A value that breaks it is `variable-invalid`.
 *
 * @example
 * const registry = await loadPack("support.pack.json", { schemas: checkSchemas });
 */
export const checkSchemas: SchemaChecker = (schema) => {
  const validator = validatorFor(schema);
  return (value) => {
    const { valid, errors } = validator.validate(jsonView(value));
    return valid ? undefined : describeErrors(errors, schema);
  };
};
