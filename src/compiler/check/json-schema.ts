import { Validator } from "@cfworker/json-schema";
import { jsonSchema } from "../../format/generated/validate-schema.js";
import type { JsonSchema } from "../../format/index.js";
import { isRecord, own } from "../../runtime/values.js";
import { DATA_KEYWORDS } from "../../schemas/validator.js";
import { quote } from "../../support/wording.js";
import { shapeErrors } from "../data/shape.js";
import { pathOf, wordShapeError } from "../data/shape-faults.js";
import { schemaInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import { type Path, type Place, pathText } from "../diagnostics/place.js";

interface Field {
  path: Path;
  value: unknown;
}

/** Every field of a schema at any depth, except inside data. */
function* fieldsIn(holder: unknown, above: Path = []): Generator<Field> {
  if (typeof holder !== "object" || holder === null) return;
  for (const [key, value] of Object.entries(holder)) {
    if (DATA_KEYWORDS.includes(key) && above.at(-1) !== "properties") continue;
    const path = [...above, isRecord(holder) ? key : Number(key)];
    yield { path, value };
    yield* fieldsIn(value, path);
  }
}

function isBrokenReference(root: JsonSchema, { path, value }: Field): boolean {
  if (path.at(-1) !== "$ref" || typeof value !== "string") return false;
  const [first, ...steps] = value.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  return first !== "#" || steps.reduce<unknown>((holder, step) => own(holder, step), root) === undefined;
}

/** The regular expressions of a schema that stands at `root`. */
export function patternsIn(schema: JsonSchema, root: Place): { pattern: string; place: Place }[] {
  return [...fieldsIn(schema)].flatMap(({ path, value }) => {
    if (path.at(-1) === "pattern" && typeof value === "string") return { pattern: value, place: root.at(...path) };
    if (path.at(-1) !== "patternProperties" || path.at(-2) === "properties" || !isRecord(value)) return [];
    return Object.keys(value).map((pattern) => ({ pattern, place: root.at(...path).key(pattern) }));
  });
}

/** Checks a user's JSON Schema, and says whether it is valid. */
export function checkSchema(schema: JsonSchema, place: Place, owner: string, report: Report): boolean {
  const errors = shapeErrors(jsonSchema, schema).filter(({ keyword }) => keyword !== "anyOf");
  // A value that fits no branch of a union has an error for each, and the deepest or else the first says the most.
  const telling = errors.filter(
    ({ instancePath }, index) =>
      !errors.some(
        (other, at) =>
          other.instancePath.startsWith(`${instancePath}/`) || (at < index && other.instancePath === instancePath),
      ),
  );
  for (const error of telling) {
    const { problem, advice } = wordShapeError(error);
    const path = pathOf(error);
    const isFlag = path.at(-1) === "required" && typeof error.data === "boolean";
    const hint = isFlag ? "List the required names beside properties, as in required: [name]." : advice;
    report(schemaInvalid(place.at(...path), { owner, problem: `${pathText(path)} ${problem}`, advice: hint }));
  }
  const broken = [...fieldsIn(schema)].filter((field) => isBrokenReference(schema, field));
  for (const { path, value: target } of broken) {
    const advice = 'Point into the same schema, as "#/$defs/name" does, or at a file of the project.';
    report(schemaInvalid(place.at(...path), { owner, problem: `${quote(target)} refers to nothing in it`, advice }));
  }
  return errors.length + broken.length === 0;
}

/** What is wrong with a value under a valid schema, in words that can follow "it". */
export function schemaProblem(schema: JsonSchema, value: unknown): string | undefined {
  const { errors } = new Validator(structuredClone(schema), "2019-09", true).validate(value);
  const error = errors.findLast(({ keyword }) => keyword !== "false");
  if (!error) return;
  const where = decodeURIComponent(error.instanceLocation.slice(2));
  return `breaks the "${error.keyword}" rule of its schema${where && ` at ${where}`}`;
}
