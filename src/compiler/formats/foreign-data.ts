import type { ShapeValidator } from "../../format/validator.js";
import { own, print } from "../../runtime/values.js";
import { nearest } from "../../support/wording.js";
import { shapeErrors } from "../data/shape.js";
import type { Place } from "../diagnostics/place.js";
import { isInSourceFolder } from "./foreign-files.js";

/* Tells other programs' YAML and JSON, which people keep beside prompts, from a source of ours with a mistake in it. */

/** What providers call a tool's schema. A file with one of these is meant as a tool. */
const TOOL_SCHEMAS = ["input_schema", "inputSchema", "parameters"];

/** Whether it has a field that is neither in this shape nor a slip for one, as a product has `price`. */
export function hasForeignField(shape: ShapeValidator, value: unknown): boolean {
  if (TOOL_SCHEMAS.some((field) => own(value, field) !== undefined)) return false;
  // `context` beside `content` is no slip for it.
  const absentFields = (fields: object = {}): string[] =>
    Object.keys(fields).filter((field) => own(value, field) === undefined);
  return shapeErrors(shape, value).some(
    ({ keyword, instancePath, params, parentSchema }) =>
      keyword === "additionalProperties" &&
      instancePath === "" &&
      nearest(String(params.additionalProperty), absentFields(parentSchema?.properties)) === undefined,
  );
}

const PROMPT_FIELDS = ["task_type", "system_template", "messages"];

/** Whether a document without a `kind` only shares a field's name with manifests, as Helm's `Chart.yaml` does. */
export function isForeignWithoutKind(value: unknown, { source, path }: Place): boolean {
  if (isInSourceFolder(source.file) || /prompt/i.test(print(own(value, "apiVersion")))) return false;
  const holders = [value, own(value, "spec")];
  const hasField = (field: string): boolean => holders.some((holder) => own(holder, field) !== undefined);
  const hasRoles = holders.some((holder) => own(own(own(holder, "messages"), "0"), "role") !== undefined);
  const hasTemplate = typeof own(value, "template") === "string";
  // An item of a list is more likely a row of a table than a prompt.
  const isPromptLike = path.length === 0 && (hasRoles || hasTemplate);
  return !isPromptLike && !["task_type", "system_template", "input_schema", "content"].some(hasField);
}

/** Whether a document with an unknown `kind` is another program's, as Kubernetes' `Deployment` is. */
export function hasForeignKind(value: unknown, kinds: string[]): boolean {
  const kind = print(own(value, "kind"));
  const apiVersion = own(value, "apiVersion");
  const spec = own(value, "spec");
  if (/prompt/i.test(`${kind} ${print(apiVersion)}`) || kinds.includes(kind) || nearest(kind, kinds)) return false;
  if (PROMPT_FIELDS.some((field) => own(spec ?? value, field) !== undefined)) return false;
  return apiVersion !== undefined || (spec === undefined && own(value, "template") === undefined);
}
