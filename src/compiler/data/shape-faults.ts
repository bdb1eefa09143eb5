import type { ShapeError } from "../../format/validator.js";
import { own, print } from "../../runtime/values.js";
import { plural, quote, suggest } from "../../support/wording.js";
import { fieldInvalid, fieldMissing, fieldUnknown } from "../diagnostics/catalogue/manifests.js";
import type { Finding } from "../diagnostics/finding.js";
import { type Path, type Place, pathText } from "../diagnostics/place.js";

const TYPE_NAMES: Record<string, string> = {
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  object: "a mapping",
  array: "a list",
  null: "empty",
};

const FORMAT_NAMES: Record<string, string> = {
  date: "a date, such as 2026-01-31",
  "date-time": "a date and time, such as 2026-01-31T12:00:00Z",
  uri: "a full URL",
  regex: "a regular expression",
};

const describe = (value: unknown): string =>
  value === null ? "empty" : Array.isArray(value) ? "a list" : typeof value === "object" ? "a mapping" : quote(value);

export const pathOf = ({ instancePath }: ShapeError): Path =>
  instancePath
    .split("/")
    .slice(1)
    .map((step) => (/^(?:0|[1-9]\d*)$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));

function typeAdvice(types: string[], data: unknown, required: unknown): string {
  if (typeof data === "string" && String(required) === "name") return `Write it as { name: ${quote(data)} }.`;
  if (types.includes("array")) return "Put it in brackets, or put a dash before each item.";
  if (types.includes("object")) return "Write its fields below it, indented, as name: value.";
  if (types.includes("string")) return "If it is meant as text, put it in quotes, or write it below a | sign.";
  return typeof data === "string" ? "Write the value alone, with no quotes or unit." : "Change the value.";
}

/** What is wrong with a value, in words that can follow its name. */
export function wordShapeError({ keyword, params, data, parentSchema }: ShapeError): {
  problem: string;
  advice: string;
} {
  const must = (rule: string, advice = "Change the value."): { problem: string; advice: string } => ({
    problem: `must be ${rule}, but it is ${describe(data)}`,
    advice,
  });
  const limit = Number(params.limit);
  switch (keyword) {
    case "type": {
      const types = String(params.type).split(",");
      return must(
        types.map((type) => TYPE_NAMES[type]).join(" or "),
        typeAdvice(types, data, own(parentSchema, "required")),
      );
    }
    case "enum":
      return {
        problem: `cannot be ${describe(data)}`,
        advice: suggest(print(data), params.allowedValues as string[]),
      };
    case "const":
      return must(quote(params.allowedValue));
    case "pattern":
      return must(parentSchema?.patternErrorMessage ?? `text that matches ${params.pattern}`);
    case "format":
      return must(FORMAT_NAMES[String(params.format)] ?? `a ${params.format}`);
    case "minimum":
      return must(`at least ${limit}`);
    case "exclusiveMinimum":
      return must(`more than ${limit}`);
    case "maximum":
      return must(`at most ${limit}`);
    case "maxLength":
      return { problem: `is longer than ${plural(limit, "character")}`, advice: "Shorten it." };
    case "maxProperties":
      return { problem: `has more than ${plural(limit, "field")}`, advice: "Give each its own item in the list." };
    case "uniqueItems":
      return { problem: "holds an item twice", advice: "Remove one." };
    case "minLength":
    case "minItems":
    case "minProperties":
      return { problem: limit > 1 ? `needs at least ${limit} items` : "is empty", advice: "Fill it in." };
  }
  return { problem: `cannot be ${describe(data)}`, advice: "Change the value." };
}

export function shapeFault(error: ShapeError, root: Place): Finding {
  const place = root.at(...pathOf(error));
  const field = pathText(place.path) || "The top level";
  if (error.keyword === "required") {
    return fieldMissing(place.key(), { name: String(error.params.missingProperty), owner: field });
  }
  if (
    typeof error.data === "string" &&
    /schema$/.test(field) &&
    /\.(?:json|ya?ml|[cm]?[jt]s)(?:#|$)/.test(error.data)
  ) {
    const advice = `To take it from that file, write { $ref: ${JSON.stringify(error.data)} }.`;
    return fieldInvalid(place, { field, ...wordShapeError(error), advice });
  }
  if (error.keyword !== "additionalProperties") return fieldInvalid(place, { field, ...wordShapeError(error) });
  const name = String(error.params.additionalProperty);
  return fieldUnknown(place.key(name), {
    name,
    owner: field,
    names: Object.keys(error.parentSchema?.properties ?? {}),
  });
}
