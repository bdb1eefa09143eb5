import { computed, signal } from "@preact/signals";
import type { PromptState } from "../../../format/index.js";
import { own } from "../../../runtime/values.js";
import { compiled } from "./compiled.js";
import { fitted } from "./fitted.js";
import { openedKey } from "./session.js";

/** What the user has set for one item. */
export interface Inputs {
  /** Its `vars` hold only what was typed. */
  state: PromptState;
  /** The text of each JSON field that does not parse, by variable. `vars` then has the last value that did. */
  unreadable?: Record<string, string>;
  route?: string;
  seed: number;
  /** The user's turn, which follows the prompt's messages. */
  input: string;
  /** What is typed into a conversation's open forms, for a tool's result or an edited turn. */
  unsent?: Record<string, string>;
}

const UNTOUCHED: Inputs = { state: {}, seed: 0, input: "" };

/** By `openedKey`. */
export const inputsByItem = signal<ReadonlyMap<string, Inputs>>(new Map());

export const inputs = computed(() => inputsByItem.value.get(openedKey.value) ?? UNTOUCHED);

export function setInputs(changes: Partial<Inputs>): void {
  inputsByItem.value = new Map(inputsByItem.value).set(openedKey.value, { ...inputs.value, ...changes });
}

/** Replaces these fields of the state, and keeps the others. */
export const setState = (changes: PromptState): void => setInputs({ state: { ...inputs.value.state, ...changes } });

/** The state to render or generate with: a variable that has no value and no default takes its example. */
export const promptState = computed<PromptState>(() => {
  const state = fitted(inputs.value.state, compiled.value?.extension.sections);
  const examples = (compiled.value?.variables ?? [])
    .filter((variable) => variable.example !== undefined && variable.default === undefined)
    .map(({ name, example }) => [name, example]);
  return { ...state, vars: { ...Object.fromEntries(examples), ...state.vars } };
});

/** Stays the same from item to item. Absent means the prompt's own. */
export const model = signal<string>();

/** A route that an edit has removed counts as none. */
export const route = computed(() => {
  const chosen = inputs.value.route;
  return chosen !== undefined && own(compiled.value?.extension.routes, chosen) ? chosen : undefined;
});

export const seed = computed(() => inputs.value.seed);
