import type { Pack, PackEntry, PackPrompt } from "../../../format/index.js";
import { entryContext } from "../../../runtime/assembler.js";
import { compileEntry } from "../../../runtime/messages.js";
import { extensionOf } from "../../../runtime/pack.js";
import { type PromptRecord, settingsOf } from "../../../runtime/settings.js";
import { own } from "../../../runtime/values.js";
import {
  bracketed,
  dataLiteral,
  enclosed,
  indented,
  type Lines,
  propertyKey,
  stringLiteral,
} from "../../../template/backends/module/literal.js";
import { LocalNames } from "../../../template/backends/module/names.js";
import { entriesOf } from "../messages.js";
import { renderStatements } from "./messages.js";
import { rememberedByPrompt } from "./remember.js";
import { checkedFields, fieldsOf, localVariable, type NamedVariable, readMethod } from "./variables.js";

export const recordOf = (pack: Pack, taskType: string): PromptRecord => ({
  taskType,
  pack,
  prompt: own(pack.prompts, taskType) as PackPrompt,
  extension: own(extensionOf(pack)?.prompts, taskType),
});

export const usesDialect = ({ extension }: PromptRecord): boolean =>
  entriesOf(extension)
    .flatMap((entry) => ("placeholder" in entry ? [] : [entry.content]))
    .flatMap((content) => (Array.isArray(content) ? content.map((part) => part.text) : [content]))
    .some((template) => typeof template === "object");

export const isInterpreted = (record: PromptRecord): boolean =>
  usesDialect(record) || record.extension?.sections !== undefined;

/** The fields of a definition, but for its settings, under the override with this key or under none. */
function variantFields(record: PromptRecord, key: string | undefined): Lines[] {
  const { prompt, extension } = record;
  const context = entryContext(record, own(prompt.model_overrides, key), {});
  const entries: PackEntry[] = own(extension?.overrides, key)?.messages ?? extension?.messages ?? [{ role: "system" }];
  // The interpreter settles which variables there are, and what a placeholder asks of its own.
  for (const entry of entries) compileEntry(entry, context);
  const { byName, readsAll } = context.slots;
  const names = new LocalNames();
  const variables = Array.from(byName.values(), (variable) => ({ ...variable, local: names.take(variable.name) }));
  const body = renderStatements(entries, context, {
    variable: (name) => localVariable(variables[context.slots.variable(name).slot] as NamedVariable),
    allVariables: () => "pp.allValues(state, values)",
    names,
    blocks: [],
  });
  const taking = variables.length > 0 ? enclosed("const ", fieldsOf(variables), " = values;") : [];
  return [
    ["render(state, values) {", ...indented([...taking, ...body]), "}"],
    enclosed("variables: ", dataLiteral(variables.map(checkedFields)), ""),
    [`readsAll: ${readsAll}`],
    readMethod(variables),
  ];
}

const settingsField = (settings: object): Lines => enclosed("settings: ", dataLiteral(settings), "");

function definition(record: PromptRecord): Lines {
  const fields = variantFields(record, undefined);
  const settings = settingsOf(record, undefined, true);
  const overrides = Object.keys(record.prompt.model_overrides ?? {}).map((key) => {
    const changedSettings = Object.entries(settingsOf(record, key, true)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(own(settings, name)),
    );
    const changed = variantFields(record, key).filter((field, index) => field.join("\n") !== fields[index]?.join("\n"));
    const members = [...changed, settingsField(Object.fromEntries(changedSettings))];
    return enclosed(`${propertyKey(key)}: `, bracketed("{", members), "");
  });
  return bracketed("{", [
    ...fields.filter(([line]) => line !== "readsAll: false"),
    settingsField(settings),
    ...(overrides.length > 0 ? [enclosed("overrides: ", bracketed("{", overrides), "")] : []),
  ]);
}

/** A pack with only what the runtime reads of one prompt. */
function packWithOnly({ taskType, pack, prompt, extension }: PromptRecord): object {
  const tools = Object.entries(pack.tools ?? {}).filter(([name]) => prompt.tools?.includes(name));
  const metadata = { "x-promptpack": { format: extensionOf(pack)?.format, prompts: { [taskType]: extension } } };
  return { prompts: { [taskType]: prompt }, tools: Object.fromEntries(tools), metadata };
}

function interpreted(record: PromptRecord): Lines {
  const options = usesDialect(record) ? "{ strict: true, dialects }" : "{ strict: true }";
  const start = `/* @__PURE__ */ pp.interpret(Registry, ${stringLiteral(record.taskType)}, ${options}, `;
  return enclosed(start, dataLiteral(packWithOnly(record)), ")");
}

/** The statement that exports a prompt's function. A bundler drops it if nothing imports that. */
export const promptExport = rememberedByPrompt((record, name: string): string => {
  const lines = isInterpreted(record)
    ? interpreted(record)
    : enclosed("/* @__PURE__ */ pp.definePrompt(", definition(record), ")");
  return `export const ${name} = ${lines.join("\n")};\n`;
});
