import type { ModelOverride, PromptExtension } from "../format/index.js";
import { addProblem, type Problem, type RenderState } from "../template/backends/state.js";
import { inlineFragments } from "../template/pack/fragments.js";
import { parsePack } from "../template/pack/parse.js";
import { readField } from "../template/values.js";
import { AssembledPrompt, type Message } from "./assembled-prompt.js";
import { PromptPackError } from "./error.js";
import { type AddMessages, compileEntry, type EntryContext } from "./messages.js";
import { nearestName } from "./nearest.js";
import type { RegistryOptions } from "./options.js";
import { type PromptRecord, settingsOf } from "./settings.js";
import { VariableSlots } from "./slots.js";
import { entriesGiven, merge, own, type Values } from "./values.js";
import { type CheckVariable, type Variable, variableCheck, variablesOf } from "./variables.js";

/** `given` is the call's own values, which win over the bound ones. */
export type Assemble = (given: Values, bound: Values | undefined) => AssembledPrompt;

export function entryContext(
  { taskType, pack, prompt, extension }: PromptRecord,
  override: ModelOverride | undefined,
  { dialects, onMissing }: RegistryOptions,
): EntryContext {
  const slots = new VariableSlots(variablesOf(prompt, extension), onMissing);
  return {
    slots,
    system:
      (override?.system_template_prefix ?? "") +
      (override?.system_template ?? prompt.system_template) +
      (override?.system_template_suffix ?? ""),
    parse: (template) => parsePack(inlineFragments(template, pack.fragments), extension ? "promptpack" : "other"),
    compileDialect(template) {
      const render = own(dialects, template.dialect)?.(template.source, template);
      if (render) return (state, messages) => (state.problems ? "" : render(slots.valuesOf(state), messages));
      const message = `Prompt "${taskType}" is written in ${template.dialect}. Pass dialects from "promptpack/dialects".`;
      throw new PromptPackError("dialect-missing", message, { prompt: taskType });
    },
  };
}

/** Refuses the names that the prompt does not take. */
export function surplusCheck(slots: { byName: { values(): Iterable<Variable> } }, extension?: PromptExtension) {
  const names = [
    ...[...slots.byName.values()].flatMap(({ name, fixed }) => (fixed ? [] : name)),
    ...Object.values(extension?.sections ?? {}).flatMap((section) => section.template_vars ?? []),
  ];
  return (state: RenderState, given: Values): void => {
    for (const [name, value] of entriesGiven(given)) {
      if (names.includes(name) || value === undefined) continue;
      const near = nearestName(name, names);
      addProblem(state, name, `is no variable of it${near ? ` (did you mean "${near}"?)` : ""}`);
    }
  };
}

/** Does all the work that no value changes, for one prompt under the override with this key or under none. */
export function createAssembler(record: PromptRecord, key: string | undefined, options: RegistryOptions): Assemble {
  const { taskType, prompt, extension } = record;
  const context = entryContext(record, own(prompt.model_overrides, key), options);
  const entries = own(extension?.overrides, key)?.messages ?? extension?.messages ?? [{ role: "system" }];
  const adders = entries.map((entry) => compileEntry(entry, context));
  // Compiling a template finds the names that a foreign pack does not declare, so the checks come after it.
  const variables = context.slots.byName;
  const checks = Array.from(variables.values(), (variable) => variableCheck(variable, options));
  const checkSurplus = options.strict && !context.slots.readsAll ? surplusCheck(context.slots, extension) : undefined;
  const settings = settingsOf(record, key, options.strict);

  // These loops count, because iterators and callbacks are a measurable part of a render.
  return (given, bound) => {
    const isInstance = Object.getPrototypeOf(given) !== Object.prototype;
    const vars = bound || isInstance ? merge(bound, entriesGiven(given)) : given;
    const values = new Array<unknown>(checks.length);
    const state: RenderState = { values, vars, frames: [] };
    // Walking the caller's object is faster than asking it for each name.
    for (const name in vars) {
      const variable = variables.get(name);
      // biome-ignore lint/suspicious/noPrototypeBuiltins: in a `for in`, this spelling is free.
      if (variable && Object.prototype.hasOwnProperty.call(vars, name)) values[variable.slot] = vars[name];
    }
    // Its class may have getters.
    if (isInstance) for (const [name, { slot }] of variables) values[slot] = readField(given, name) ?? values[slot];
    for (let slot = 0; slot < checks.length; slot++) {
      values[slot] = (checks[slot] as CheckVariable)(state, values[slot]);
    }
    const messages: Message[] = [];
    let systemPrompt: string | undefined;
    for (let index = 0; index < adders.length; index++) {
      const text = (adders[index] as AddMessages)(state, messages);
      systemPrompt ??= text;
    }
    checkSurplus?.(state, given);
    if (state.problems) throw variableError(taskType, state.problems);
    return new AssembledPrompt(settings, systemPrompt ?? "", messages);
  };
}

/** Values are left out of the message, because they may be private. */
export const variableError = (prompt: string, problems: Map<string, Problem>): PromptPackError =>
  new PromptPackError(
    [...problems.values()].some(({ isMissing }) => isMissing) ? "variable-missing" : "variable-invalid",
    `Prompt "${prompt}": ${Array.from(problems, ([name, { text }]) => `"${name}" ${text}`).join("; ")}.`,
    { prompt, variables: [...problems.keys()] },
  );
