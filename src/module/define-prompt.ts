import { AssembledPrompt, type Message, type PromptSettings } from "../runtime/assembled-prompt.js";
import { surplusCheck, variableError } from "../runtime/assembler.js";
import { messageOf, PromptPackError } from "../runtime/error.js";
import { pickOverride } from "../runtime/models.js";
import { entriesGiven, frozenCopy, merge, type Values } from "../runtime/values.js";
import { type CheckVariable, type Variable, variableCheck } from "../runtime/variables.js";
import type { RenderState } from "../template/backends/state.js";
import { readField } from "../template/values.js";

/** A prompt under one override, or under none. */
interface Variant {
  settings: PromptSettings;
  variables: Variable[];
  /** A template reads all the values at once, so no name is surplus. */
  readsAll?: boolean;
  /** Takes the prompt's variables from the caller's, and checks them. */
  read(state: CallState, vars: Values): Values;
  render(state: CallState, values: Values): AssembledPrompt;
}

interface Definition extends Variant {
  /** By key, what each override changes. */
  overrides?: Record<string, Partial<Variant>>;
}

interface Prepared extends Variant {
  checks: Map<string, CheckVariable>;
  checkSurplus(state: RenderState, given: Values): void;
}

export interface CallState extends RenderState {
  prompt: Prepared;
  /** The caller may have given a name that is no variable. */
  hasOtherNames: boolean;
}

function prepare(definition: Definition, key?: string): Prepared {
  const changes = key === undefined ? undefined : definition.overrides?.[key];
  const variant = { ...definition, ...changes };
  const { variables } = variant;
  return {
    ...variant,
    settings: frozenCopy({ ...definition.settings, ...changes?.settings }),
    checks: new Map(variables.map((variable) => [variable.name, variableCheck(variable, { strict: true })])),
    checkSurplus: surplusCheck({ byName: variables }),
  };
}

/** Generated code has local variables in place of the interpreter's slots and frames. */
const UNUSED: never[] = [];

function assemble(prompt: Prepared, given: Values): AssembledPrompt {
  const isInstance = Object.getPrototypeOf(given) !== Object.prototype;
  const vars = isInstance ? merge(undefined, entriesGiven(given)) : given;
  const state: CallState = { prompt, vars, hasOtherNames: isInstance, values: UNUSED, frames: UNUSED };
  const assembled = prompt.render(state, prompt.read(state, isInstance ? withGetters(prompt, given, vars) : vars));
  if ((state.hasOtherNames || state.problems) && !prompt.readsAll) prompt.checkSurplus(state, given);
  if (state.problems) throw variableError(prompt.settings.taskType, state.problems);
  return assembled;
}

const withGetters = ({ variables }: Variant, instance: Values, vars: Values): Values =>
  merge(
    vars,
    variables.map(({ name }) => [name, readField(instance, name) ?? undefined]),
  );

/** A function that does what `loadWithVars` does in a strict `Registry`. */
export function definePrompt(definition: Definition): (vars?: object, model?: string) => AssembledPrompt {
  const { taskType, overrideKeys = [] } = definition.settings;
  const overrides = new Map<string, Prepared>();
  let base: Prepared | undefined;
  function variantFor(model: string | undefined): Prepared {
    base ??= prepare(definition);
    const key = model ? pickOverride(overrideKeys, model) : undefined;
    if (key === undefined) return base;
    if (!overrides.has(key)) overrides.set(key, prepare(definition, key));
    return overrides.get(key) as Prepared;
  }
  return (vars, model) => {
    const prompt = variantFor(model);
    try {
      return assemble(prompt, (vars ?? {}) as Values);
    } catch (cause) {
      if (cause instanceof PromptPackError) throw cause;
      const message = `Prompt "${taskType}" cannot be rendered: ${messageOf(cause)}`;
      throw new PromptPackError("render-failed", message, { prompt: taskType, cause });
    }
  };
}

/** Gives a variable's default, or converts its value, or reports what is wrong with it. */
export const check = (state: CallState, name: string, given?: unknown): unknown =>
  (state.prompt.checks.get(name) as CheckVariable)(state, given);

export const result = (state: CallState, systemPrompt: string, messages: Message[]): AssembledPrompt =>
  new AssembledPrompt(state.prompt.settings, systemPrompt, messages);
