import { messageOf } from "../../../runtime/error.js";
import { isRecord } from "../../../runtime/values.js";
import { quote, suggest } from "../../../support/wording.js";
import { isPlainObject, printJson } from "../../../template/print.js";
import { SchemaError } from "./inline.js";

/** What we use of https://standardschema.dev. */
interface StandardSchema {
  vendor?: string;
  jsonSchema?: { input?(options: { target: string }): unknown };
}

const ADVICE_BY_VENDOR = new Map([
  ["zod", 'Use Zod 4.2 or later. With an older one or "zod/mini", export z.toJSONSchema(schema).'],
  ["valibot", "Export toStandardJsonSchema(schema), from @valibot/to-json-schema."],
]);

const SCHEMA_MARKS = ["type", "properties", "items", "enum", "const", "anyOf", "oneOf", "allOf", "$ref"];

/** The JSON Schema of a module's export: a Standard Schema, or a JSON Schema as a plain object. */
export function exportedSchema(exports: object, name: string, file: string): unknown {
  const subject = `the export ${quote(name)} of ${quote(file)}`;
  if (!Object.hasOwn(exports, name)) {
    const names = Object.keys(exports);
    const advice = name === "default" ? `Name an export, as in #${names[0] ?? "Answer"}.` : suggest(name, names);
    throw new SchemaError(`${quote(file)} has no export ${quote(name)}`, advice);
  }
  const value: unknown = Reflect.get(exports, name);
  const standard: StandardSchema | undefined = Reflect.get(Object(value), "~standard");
  const isPlain = isRecord(value) && isPlainObject(value) && SCHEMA_MARKS.some((keyword) => keyword in value);
  if (!standard && !isPlain)
    throw new SchemaError(`${subject} is no schema`, "Export a Standard Schema, such as Zod's, or a JSON Schema.");
  if (standard && typeof standard.jsonSchema?.input !== "function") {
    const advice = ADVICE_BY_VENDOR.get(`${standard.vendor}`) ?? "Convert it with its library, and export the result.";
    throw new SchemaError(`${subject} gives no JSON Schema`, advice);
  }
  try {
    // A model and a caller write what the schema takes, which is its input. The text also makes it plain data.
    return JSON.parse(printJson(standard ? standard.jsonSchema?.input?.({ target: "draft-2020-12" }) : value));
  } catch (error) {
    const problem = `${subject} has no JSON form: ${messageOf(error).replace(/\.?\s*$/, "")}`;
    throw new SchemaError(problem, "Use only types that JSON has, such as a string for a date.");
  }
}
