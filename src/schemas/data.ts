import type { JsonSchema } from "../format/index.js";
import { messageOf } from "../runtime/error.js";
import { isRecord, own } from "../template/values.js";
import { jsonView } from "./json-view.js";
import { describeErrors, pointerSteps } from "./problem.js";
import { validatorFor } from "./validator.js";

/** A problem's words follow the name of what was checked. */
export type Checked = { value: unknown; problem?: undefined } | { value?: undefined; problem: string };

/** A copy without the fields at these locations that are null. */
function withoutNulls(value: unknown, locations: string[]): unknown {
  const copy: unknown = structuredClone(value);
  for (const steps of locations.map(pointerSteps)) {
    const field = steps.pop() ?? "";
    const holder = steps.reduce<unknown>((part, step) => own(part, step), copy);
    if (isRecord(holder) && own(holder, field) === null) Reflect.deleteProperty(holder, field);
  }
  return copy;
}

function check(schema: JsonSchema, value: unknown): Checked {
  const validator = validatorFor(schema);
  const { valid, errors } = validator.validate(jsonView(value));
  if (valid) return { value };
  // In OpenAI's strict mode a model must write every field, so it writes null for one that it means to leave out.
  const faults = validatorFor(schema, { findsAll: true }).validate(jsonView(value)).errors;
  const mended = withoutNulls(
    value,
    faults.filter(({ keyword }) => keyword !== "false").map(({ instanceLocation }) => instanceLocation),
  );
  return validator.validate(jsonView(mended)).valid ? { value: mended } : { problem: describeErrors(errors, schema) };
}

/** Holds a model's JSON data against a schema. */
export function checkData(schema: JsonSchema, value: unknown): Checked {
  try {
    return check(schema, value);
  } catch (error) {
    // Another compiler's pack may have a reference to nothing, or a pattern of another language.
    return { problem: `cannot be checked against its schema: ${messageOf(error).split("\n")[0]}` };
  }
}

/** As `checkData`, for JSON text. */
export function checkJson(schema: JsonSchema, text: string): Checked {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which may be private.
    if (text.trim() === "") return { problem: "is empty" };
    return { problem: text.trimStart().startsWith("```") ? "is not JSON, but a fenced block of code" : "is not JSON" };
  }
  return checkData(schema, value);
}
