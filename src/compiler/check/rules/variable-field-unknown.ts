import { isRecord, own } from "../../../runtime/values.js";
import { nearest, quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const variableFieldUnknown = defineWarning<{ name: string; field: string; type?: string; names?: string[] }>(
  "variable-field-unknown",
  {
    about: "A path reads a field that its variable's type or schema does not have.",
    message: ({ name, field, type }) =>
      `${quote(name)} ${type ? `is of type ${type}, so it ` : ""}has no field ${quote(field)}.`,
    hint: ({ field, names }) => (names ? suggest(field, names) : "Declare it with type: object."),
  },
);

const isIndex = (key: string): boolean => /^(?:\d+|length)$/.test(key);

/** The first key of a path that the schema rules out, or that is nearly one of its fields. */
function strayKey(schema: unknown, [key, ...rest]: string[]): { field: string; names: string[] } | undefined {
  if (key === undefined) return;
  const properties = own(schema, "properties");
  if (!isRecord(properties)) return isIndex(key) ? strayKey(own(schema, "items"), rest) : undefined;
  if (Object.hasOwn(properties, key)) return strayKey(properties[key], rest);
  const names = Object.keys(properties);
  const isClosed = own(schema, "additionalProperties") === false && !own(schema, "patternProperties");
  const isSlip = names.some((name) => name.length === key.length && nearest(key, [name]));
  return isClosed || isSlip ? { field: key, names } : undefined;
}

const checkPrompt: PromptCheck = ({ variables }, { report }) => {
  for (const {
    value: { name, type, schema },
    declaration,
    uses,
  } of variables) {
    for (const { keys, place } of declaration ? uses : []) {
      const field = keys?.[0];
      if (!keys || field === undefined) continue;
      const fits = type === "object" || ((type === "array" || type === "string") && isIndex(field));
      const stray = fits ? strayKey(schema, keys) : { field, type };
      if (stray) report(variableFieldUnknown(place, { name, ...stray }));
    }
  }
};

export const variableFieldUnknownRule: Rule = { warning: variableFieldUnknown, checkPrompt };
