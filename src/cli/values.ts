import { fieldError, type Place, spelling } from "../compiler/service.js";
import type { Pack } from "../format/index.js";
import { messageOf } from "../runtime/error.js";
import { inlineFragments } from "../runtime/fragments.js";
import { extensionOf } from "../runtime/pack.js";
import { compileTemplate } from "../runtime/render.js";
import { isRecord, own, type Values } from "../runtime/values.js";
import { convert, type Variable, type Variables, variablesOf } from "../runtime/variables.js";
import { sectionVariables } from "../sections/state.js";
import { quote, suggest } from "../support/wording.js";
import { splitAssignments } from "./assignments.js";
import { CommandError } from "./command.js";
import type { ValueFlags } from "./flags.js";
import { readDataFile } from "./input.js";
import { printProblem } from "./output.js";

type Given = [name: string, value: unknown, place?: Place];

export async function readValueFiles(paths: string[]): Promise<Given[]> {
  const documents = await Promise.all(paths.map(readDataFile));
  return documents.flat().flatMap(({ value, place }) => {
    if (isRecord(value)) return Object.entries(value).map(([name, inner]): Given => [name, inner, place.at(name)]);
    const facts = { field: "A file of values", problem: "must be a mapping", advice: "Write it as name: value." };
    throw fieldError(place, facts);
  });
}

function variablesIn(pack: Pack, taskType: string): Variables {
  const prompt = own(pack.prompts, taskType);
  if (!prompt) return new Map();
  const extension = own(extensionOf(pack)?.prompts, taskType);
  try {
    const declared = variablesOf(prompt, extension);
    const variables: Variables = new Map(declared.map((variable, slot) => [variable.name, { ...variable, slot }]));
    for (const name of sectionVariables(extension?.sections)) {
      if (!variables.has(name)) variables.set(name, { name, slot: variables.size });
    }
    if (extension) return variables;
    // Another compiler's pack may use names that it does not declare, and compiling a template adds them.
    const overrides = Object.values(prompt.model_overrides ?? {}).flatMap((override) => Object.values(override));
    for (const template of [prompt.system_template, ...overrides].filter((text) => typeof text === "string"))
      compileTemplate(inlineFragments(template, pack.fragments ?? {}), variables, "throw");
    return variables;
  } catch (error) {
    const message = `Prompt ${quote(taskType)} cannot be read: ${messageOf(error)}`;
    throw new CommandError(message, "Check the pack with promptpack validate.");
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
  const variables = variablesIn(pack, taskType);
  const names = [...variables.values()].flatMap(({ name, fixed }) => (fixed ? [] : name));
  for (const name of given.keys()) {
    if (names.includes(name)) continue;
    const hint = variables.has(name) ? "Its value was fixed when the pack was built." : suggest(name, names);
    printProblem("warning", `The prompt ${quote(taskType)} takes no variable ${quote(name)}.`, hint);
  }
  return Object.fromEntries([...given].map(([name, item]) => [name, typed(item, variables.get(name))]));
}
