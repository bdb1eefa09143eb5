import { isRecord } from "../../../runtime/values.js";
import { fieldNames, schemasAt } from "../../../template/editing/schema.js";
import { normalName, selectorNames } from "../../../template/name-pattern.js";
import { EACH_ITEM } from "../../../template/scope.js";
import type { Place } from "../../diagnostics/place.js";
import { chosenTool } from "../../emit/parameters.js";
import type { Entry, PromptSource } from "../../formats/entries.js";
import {
  absentFragmentSymbol,
  entrySymbol,
  fragmentSymbol,
  type Occurrence,
  toolSymbol,
  variableSymbol,
} from "./symbol.js";
import type { Root } from "./visits.js";

/* The names that stand in a source's fields, outside its templates. */

/** Definitions that refer to each other can describe more fields than anyone could read. */
const MOST_FIELDS = 5_000;

const variableAt = (owner: string, keys: string[], place: Place, isDefinition = false): Occurrence => ({
  symbol: variableSymbol(owner, keys),
  place,
  written: keys.at(-1) ?? "",
  isDefinition,
});

/** The keys of a sample value, such as a test's `vars`, at any depth. */
function inValue(value: unknown, keys: string[], place: Place, owner: string): Occurrence[] {
  if (Array.isArray(value))
    return value.flatMap((item, index) => inValue(item, [...keys, EACH_ITEM], place.at(index), owner));
  return Object.entries(isRecord(value) ? value : {}).flatMap(([key, inner]) => [
    variableAt(owner, [...keys, key], place.key(key)),
    ...inValue(inner, [...keys, key], place.at(key), owner),
  ]);
}

function inSchema(schema: unknown, variable: string, place: Place, owner: string): Occurrence[] {
  const found: Occurrence[] = [];
  const pending = [{ keys: [] as string[], around: [] as object[] }];
  for (const { keys, around } of pending) {
    if (pending.length > MOST_FIELDS) break;
    // A schema that holds itself is followed once.
    const parts = schemasAt(schema, keys).filter((part) => !around.includes(part.schema));
    for (const part of parts) {
      const at = place.at(...part.path);
      for (const name of fieldNames(part))
        found.push(variableAt(owner, [variable, ...keys, name], at.key("properties", name), true));
      const { required } = part.schema;
      for (const [index, name] of (Array.isArray(required) ? required : []).entries())
        found.push(variableAt(owner, [variable, ...keys, String(name)], at.at("required", index)));
    }
    const inside = [...around, ...parts.map((part) => part.schema)];
    const steps = parts.length > 0 ? new Set([...parts.flatMap(fieldNames), EACH_ITEM]) : [];
    for (const step of steps) pending.push({ keys: [...keys, step], around: inside });
  }
  return found;
}

function variablesIn({ spec, place }: PromptSource, { id: owner, forms }: Root): Occurrence[] {
  const isDeclared = (name: string): boolean =>
    forms.some((form) => form.spec.variables?.some((variable) => variable.name === name));
  return [
    ...(spec.variables ?? []).flatMap((variable, index) => {
      const at = place.at("variables", index);
      return [
        variableAt(owner, [variable.name], at.at("name"), true),
        ...inSchema(variable.schema, variable.name, at.at("schema"), owner),
        ...inValue(variable.default, [variable.name], at.at("default"), owner),
        ...inValue(variable.example, [variable.name], at.at("example"), owner),
      ];
    }),
    ...(spec.messages ?? []).flatMap((entry, index) =>
      "placeholder" in entry ? variableAt(owner, [entry.placeholder], place.at("messages", index, "placeholder")) : [],
    ),
    ...Object.entries(spec.sections ?? {}).flatMap(([section, { template_vars = [] }]) =>
      template_vars.flatMap((name, index) =>
        isDeclared(name) ? variableAt(owner, [name], place.at("sections", section, "template_vars", index)) : [],
      ),
    ),
    ...(spec.tests ?? []).flatMap(({ vars, state }, index) => [
      ...inValue(vars, [], place.at("tests", index, "vars"), owner),
      ...inValue(state?.vars, [], place.at("tests", index, "state", "vars"), owner),
    ]),
  ];
}

function fragmentsIn({ spec, place }: PromptSource, root: Root): Occurrence[] {
  return (spec.fragments ?? []).flatMap((entry, index) => {
    const at = place.at("fragments", index);
    const found = root.fragmentsFor(normalName(entry.name)).map(fragmentSymbol);
    const symbols = found.length > 0 ? found : [absentFragmentSymbol(normalName(entry.name))];
    const selectors = (["name", "path"] as const).flatMap((field) =>
      selectorNames(entry[field] ?? "").map(({ text, range }) =>
        variableAt(root.id, [text], at.at(field).within(range)),
      ),
    );
    return [...symbols.map((symbol) => ({ symbol, place: at.at("name"), written: entry.name })), ...selectors];
  });
}

function toolsIn({ spec, place }: PromptSource, { view }: Root): Occurrence[] {
  const named = (name: string, at: Place): Occurrence => ({
    symbol: toolSymbol(name, view.tool(name)),
    place: at,
    written: name,
  });
  const inList = (names: string[] | undefined, at: Place): Occurrence[] =>
    (names ?? []).map((name, index) => named(name, at.at(index)));
  const chosen = chosenTool(spec.tool_policy);
  const choice = place.at("tool_policy", "tool_choice");
  return [
    ...(chosen ? [named(chosen, spec.tool_policy?.tool_choice === chosen ? choice : choice.at("name"))] : []),
    ...inList(spec.allowed_tools, place.at("allowed_tools")),
    ...inList(spec.tool_policy?.blocklist, place.at("tool_policy", "blocklist")),
    ...(spec.tests ?? []).flatMap(({ response }, index) =>
      (response?.calls_tools ?? []).map((call, item) => {
        const at = place.at("tests", index, "response", "calls_tools", item);
        return typeof call === "string" ? named(call, at) : named(call.name, at.at("name"));
      }),
    ),
    ...(spec.tests ?? []).flatMap(({ tool_results = [] }, index) =>
      tool_results.map(({ name }, item) => named(name, place.at("tests", index, "tool_results", item, "name"))),
    ),
  ];
}

export const occurrencesInFields = (prompt: PromptSource, root: Root): Occurrence[] => [
  ...variablesIn(prompt, root),
  ...fragmentsIn(prompt, root),
  ...toolsIn(prompt, root),
];

export const definitionOf = (entry: Entry): Occurrence => ({
  symbol: entrySymbol(entry),
  place: entry.namePlace,
  written: entry.name,
  isDefinition: true,
});
