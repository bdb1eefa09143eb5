import type { ShapeError, ShapeValidator } from "../../format/validator.js";
import { isRecord, own } from "../../runtime/values.js";
import { nearest } from "../../support/wording.js";
import type { Report } from "../diagnostics/finding.js";
import type { Path, Place } from "../diagnostics/place.js";
import { pathOf, shapeFault } from "./shape-faults.js";
import type { DataDocument } from "./yaml.js";

/** The errors of a failed validation, without those that only say that a branch had some. */
export function shapeErrors(validator: ShapeValidator, value: unknown): ShapeError[] {
  return validator(value) ? [] : (validator.errors ?? []).filter(({ keyword }) => keyword !== "if");
}

/** YAML 1.1, which Go and Python read, has more words for true and false. */
export function yamlBoolean(value: unknown): boolean | undefined {
  if (typeof value !== "string") return;
  return /^(?:yes|on|true)$/i.test(value) ? true : /^(?:no|off|false)$/i.test(value) ? false : undefined;
}

/** A number or a boolean as its author spelled it: `1.10`, not `1.1`. */
export function spelling(value: number | boolean, place: Place): string {
  const { start, end } = place.source.locate(place);
  const text = place.source.text.slice(start, end);
  return Number(text) === value || text.toLowerCase() === String(value) ? text : String(value);
}

function holderOf(root: unknown, path: Path): object | undefined {
  const holder = path.slice(0, -1).reduce((value, step) => own(value, String(step)), root);
  return path.length > 0 && typeof holder === "object" && holder !== null ? holder : undefined;
}

const emptyFields = new WeakMap<object, string[]>();

/** The fields of a conformed mapping that were written without a value, and so were removed. */
export const emptyFieldsOf = (mapping: object): string[] => emptyFields.get(mapping) ?? [];

/** Reads a value as the type that its field wants, where the author can have meant nothing else. */
function mend({ value: root, place }: DataDocument, error: ShapeError): boolean {
  const { keyword, params, data } = error;
  const path = pathOf(error);
  const holder = holderOf(root, path);
  if (keyword !== "type" || !holder) return false;
  const key = String(path.at(-1));
  if (data === null) {
    emptyFields.set(holder, [...new Set([...emptyFieldsOf(holder), key])]);
    return isRecord(holder) && Reflect.deleteProperty(holder, key);
  }
  const isScalar = typeof data === "number" || typeof data === "boolean";
  // A test's `contains: 42` is one text, though the field also takes a list.
  const wantsText = params.type === "string" || (path.includes("tests") && `${params.type}` === "string,array");
  const mended =
    params.type === "boolean"
      ? yamlBoolean(data)
      : wantsText && isScalar
        ? spelling(data, place.at(...path))
        : undefined;
  return mended !== undefined && Reflect.set(holder, key, mended);
}

/** Cuts the faulty values out, so that the later phases can still find their own faults in the rest. */
function prune(root: unknown, errors: ShapeError[]): boolean {
  const paths = errors.map((error) =>
    error.keyword === "additionalProperties"
      ? [...pathOf(error), String(error.params.additionalProperty)]
      : pathOf(error),
  );
  // Without one of its items, a list would put the faults of the next ones in the wrong place.
  for (const path of paths) {
    const kept = path.slice(0, path.findLastIndex((step) => typeof step === "string") + 1);
    if (kept.length === 0) return false;
    Reflect.deleteProperty(holderOf(root, kept) ?? {}, String(kept.at(-1)));
  }
  return true;
}

/** A missing field needs no error of its own when a misspelling of it has one. */
function isExplained({ keyword, instancePath, params, parentSchema }: ShapeError, errors: ShapeError[]): boolean {
  if (keyword !== "required") return false;
  const names = Object.keys(parentSchema?.properties ?? {});
  return errors.some(
    (other) =>
      other.instancePath === instancePath &&
      other.keyword === "additionalProperties" &&
      nearest(String(other.params.additionalProperty), names) === params.missingProperty,
  );
}

export interface Conformed<T> extends DataDocument<T> {
  /** Some of it was faulty and has been cut out, so warnings about it could mislead. */
  isDamaged: boolean;
}

const MOST_ROUNDS = 8;

/** Makes a document fit its shape, in place, and reports all that does not. Gives undefined if nothing is left. */
export function conform<T>(
  validator: ShapeValidator,
  document: DataDocument,
  report: Report,
): Conformed<T> | undefined {
  const { value, place } = document;
  let errors = shapeErrors(validator, value);
  while (errors.filter((error) => mend(document, error)).length > 0) errors = shapeErrors(validator, value);
  const isDamaged = errors.length > 0;
  const wrongType = new Set(errors.filter(({ keyword }) => keyword === "type").map(({ instancePath }) => instancePath));
  for (const error of errors) {
    const isEcho = error.keyword !== "type" && wrongType.has(error.instancePath);
    if (!isEcho && !isExplained(error, errors)) report(shapeFault(error, place));
  }
  for (let round = 0; errors.length > 0; round++) {
    if (round === MOST_ROUNDS || !prune(value, errors)) return;
    errors = shapeErrors(validator, value);
  }
  return { value: value as T, place, isDamaged };
}
