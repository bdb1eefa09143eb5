import { fieldError, type Place, spelling, variablesIn } from "../compiler/service.js";
import type { Pack } from "../format/index.js";
import { messageOf, PromptPackError } from "../runtime/error.js";
import { extensionOf } from "../runtime/pack.js";
import { Registry } from "../runtime/registry.js";
import { isRecord, own, type Values } from "../runtime/values.js";
import { convert, type Variable } from "../runtime/variables.js";
import { sectionVariables } from "../sections/state.js";
import { quote, suggest } from "../support/wording.js";
import { splitAssignments } from "./assignments.js";
import { CommandError } from "./command.js";
import type { ValueFlags } from "./flags.js";
import { readDataFile } from "./input.js";
import { printProblem } from "./output.js";
import { warnOfFalseWord, warnOfYamlTraps } from "./yaml-traps.js";

type Given = [name: string, value: unknown, place?: Place];

export async function readValueFiles(paths: string[]): Promise<Given[]> {
  const documents = await Promise.all(paths.map(readDataFile));
  return documents.flat().flatMap(({ value, place }) => {
    if (isRecord(value)) return Object.entries(value).map(([name, inner]): Given => [name, inner, place.at(name)]);
    const facts = { field: "A file of values", problem: "must be a mapping", advice: "Write it as name: value." };
    throw fieldError(place, facts);
  });
}

/** With the names of its sections. */
function variablesOfPrompt(pack: Pack, taskType: string): Map<string, Variable> {
  try {
    const variables = variablesIn(pack, taskType);
    for (const name of sectionVariables(own(extensionOf(pack)?.prompts, taskType)?.sections)) {
      if (!variables.has(name)) variables.set(name, { name });
    }
    return variables;
  } catch (error) {
    const message = `Prompt ${quote(taskType)} cannot be read: ${messageOf(error)}`;
    throw new CommandError(message, "Check the pack with promptpack validate.");
  }
}

/** The names that a render will complain of. Its error says more about them than a warning could. */
function refusedNames(pack: Pack, taskType: string, values: Values): string[] {
  try {
    new Registry(pack).loadWithVars(taskType, values);
    return [];
  } catch (error) {
    if (error instanceof PromptPackError) return error.variables ?? [];
    throw error;
  }
}

function fromText(text: string, { name, type, inferred }: Variable): unknown {
  const isTested = inferred && type === "boolean";
  // An inferred type is a guess: the value may be tested as well as printed, and `length` and `json` take text too.
  if (inferred && !/^\s*[[{]/.test(text))
    return (type === "number" ? convert(text, type) : convert(text, "boolean")) ?? text;
  if (isTested) return /^\s*\[\s*\]\s*$/.test(text) ? [] : text;
  if (type !== "array" && type !== "object") return convert(text, type) ?? text;
  try {
    return JSON.parse(text);
  } catch {
    const example = type === "array" ? '["a", "b"]' : '{"id": 1}';
    throw new CommandError(
      `The variable ${quote(name)} is an ${type}, but its value is not JSON.`,
      `Write it as in --var '${name}=${example}', or put it in a --vars file.`,
    );
  }
}

function typed([, value, place]: Given, variable: Variable | undefined): unknown {
  if (!variable) return value;
  if (typeof value === "string") return fromText(value, variable);
  if (typeof value !== "number" || variable.type !== "string" || !place) return value;
  // YAML types a value by its looks, but `version: 1.10` must not print as 1.1.
  const text = spelling(value, place);
  return text === String(value) ? value : text;
}

/** The values of `--vars` and then `--var`, each as its variable's type. The runtime checks them. */
export async function readValues(flags: ValueFlags, pack: Pack, taskType: string): Promise<Values> {
  const assignments: Given[] = splitAssignments(flags.var);
  const given = new Map([...(await readValueFiles(flags.vars ?? [])), ...assignments].map((item) => [item[0], item]));
  const variables = variablesOfPrompt(pack, taskType);
  for (const [name, value, place] of given.values()) {
    const variable = variables.get(name);
    if (variable && place) warnOfYamlTraps(value, place, variable.type === "string" && !variable.inferred);
    else if (variable?.type === "boolean" && variable.inferred) warnOfFalseWord(quote(name), value);
  }
  const values = Object.fromEntries([...given].map(([name, item]) => [name, typed(item, variables.get(name))]));
  const names = [...variables.values()].flatMap(({ name, fixed }) => (fixed ? [] : name));
  const surplus = [...given.keys()].filter((name) => !names.includes(name));
  const refused = surplus.length > 0 ? refusedNames(pack, taskType, values) : [];
  for (const name of surplus.filter((name) => !refused.includes(name))) {
    const hint = variables.has(name) ? "Its value was fixed when the pack was built." : suggest(name, names);
    printProblem("warning", `The prompt ${quote(taskType)} takes no variable ${quote(name)}.`, hint);
  }
  return values;
}
