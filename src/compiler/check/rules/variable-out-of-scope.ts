import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

const variableOutOfScope = defineWarning<{ name: string; isLoop: boolean }>("variable-out-of-scope", {
  about: "A name inside `#each` or `#with` reads a field of the item, though the prompt has a variable of that name.",
  message: ({ name, isLoop }) =>
    `Inside ${isLoop ? "#each" : "#with"}, ${quote(name)} is a field of the ${isLoop ? "item" : "subject"}, not the prompt's variable.`,
  hint: ({ name }) => `Write @root.${name} for the variable, or this.${name} for the field.`,
});

const holdsKey = (value: unknown, key: string): boolean =>
  typeof value === "object" &&
  value !== null &&
  (Object.hasOwn(value, key) || Object.values(value).some((inner) => holdsKey(inner, key)));

/** Whether a schema lists the field at any depth. Its own keywords, such as `description`, are no fields. */
const listsField = (schema: unknown, field: string): boolean =>
  typeof schema === "object" &&
  schema !== null &&
  Object.entries(schema).some(
    ([keyword, inner]) => (keyword === "properties" && Object.hasOwn(Object(inner), field)) || listsField(inner, field),
  );

/** Handlebars does not look in outer scopes, so the name would be missing on every render. */
const checkPrompt: PromptCheck = ({ state: { declared, fixed, uses } }, { report }) => {
  for (const { name, place, isLoop, variable = "" } of uses.inScopes) {
    if (!declared.has(name) && !fixed.has(name) && !uses.byVariable.has(name)) continue;
    const subject = declared.get(variable)?.spec;
    const samples = [subject?.default, subject?.example, fixed.get(variable)];
    if (listsField(subject?.schema, name) || samples.some((sample) => holdsKey(sample, name))) continue;
    report(variableOutOfScope(place, { name, isLoop }));
  }
};

export const variableOutOfScopeRule: Rule = { warning: variableOutOfScope, checkPrompt };
