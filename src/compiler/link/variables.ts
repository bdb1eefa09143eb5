import type { VariableExtension, VariableSpec, VariableType } from "../../format/index.js";
import { extended } from "../../runtime/objects.js";
import { own } from "../../runtime/values.js";
import type { Place } from "../diagnostics/place.js";
import type { Untyped } from "../formats/entries.js";
import { declaredType } from "../formats/variable-values.js";
import type { LinkedEntry } from "./linked.js";
import type { PromptState } from "./state.js";
import type { Use } from "./uses.js";

export interface LinkedVariable {
  /** As the runtime will see it. */
  value: VariableExtension & { type: VariableType; required: boolean };
  /** Its declaration, or else its first use. */
  place: Place;
  declaration: VariableSpec | undefined;
  uses: Use[];
  isPlaceholder: boolean;
}

/** From the use that says the most about a value to the one that says the least: anything can be tested. */
const TELLING_TYPES: VariableType[] = ["array", "object", "number", "string", "boolean"];

/** A workflow supplies `{{artifacts.x}}`, and on the first visit there is nothing to supply. */
export const WORKFLOW_VARIABLE = "artifacts";

function declaredVariable(spec: VariableSpec, uses: Use[]): LinkedVariable["value"] {
  const value = extended(spec, {
    type: declaredType(spec),
    required: spec.required ?? spec.default === undefined,
  });
  // Other runtimes leave the tag of an absent value in the text.
  if (!value.required && value.type === "string" && uses.some(({ need }) => need !== "never")) value.default ??= "";
  return value;
}

function inferredVariable(name: string, uses: Use[]): LinkedVariable["value"] {
  const type = TELLING_TYPES.find((candidate) => uses.some((use) => use.type === candidate)) ?? "string";
  const needs = (need: Use["need"]): boolean =>
    uses.some((use) => use.need === need) && !(name === WORKFLOW_VARIABLE && type === "object");
  const required = needs("always");
  return { name, type, required, inferred: true, needed: (!required && needs("in-branch")) || undefined };
}

/** A format without types can still give a variable a default, or make it optional. */
function withUntyped(value: LinkedVariable["value"], { defaults, optional, ifRead }: Untyped): LinkedVariable["value"] {
  const fallback = own(ifRead, value.name) ?? own(defaults, value.name);
  if (fallback === undefined && optional !== "all" && !optional.includes(value.name)) return value;
  const type =
    fallback == null ? value.type : (TELLING_TYPES.find((candidate) => typeOf(fallback) === candidate) ?? value.type);
  return { ...value, type, required: false, needed: undefined, default: fallback };
}

const typeOf = (value: unknown): string => (Array.isArray(value) ? "array" : typeof value);

/** A value that selects no fragment must fail the render, not leave a hole in the prompt. */
function withChoices(value: LinkedVariable["value"], uses: Use[]): LinkedVariable["value"] {
  if (!uses.some(({ selects }) => selects)) return value;
  const selections = uses.flatMap(({ selects }) => selects ?? []);
  const selector = value.inferred ? { ...value, type: "string" as const, inferred: undefined } : value;
  const [first, ...others] = selections.filter(({ isRequired }) => isRequired);
  if (!first) return { ...selector, choices: [...new Set(selections.flatMap(({ choices }) => choices))] };
  const shared = first.choices.filter((choice) => others.every(({ choices }) => choices.includes(choice)));
  return { ...selector, validation: { ...value.validation, enum: shared } };
}

/** The declared variables in their order, then the inferred ones by name. */
export function linkVariables(
  state: PromptState,
  base: LinkedEntry[],
  others: LinkedEntry[],
  untyped?: Untyped,
): LinkedVariable[] {
  const { declared, uses, fixed } = state;
  const placeholders = [...base, ...others].filter((entry) => "placeholder" in entry);
  const found = [
    ...uses.byVariable.keys(),
    ...Object.keys(untyped?.defaults ?? {}),
    ...placeholders.map(({ placeholder }) => placeholder),
    ...(uses.readsAll ? fixed.keys() : []),
  ];

  return [...new Set([...declared.keys(), ...found.sort()])].flatMap((name): LinkedVariable[] => {
    const declaration = declared.get(name);
    const used = uses.byVariable.get(name) ?? [];
    const slots = placeholders.filter(({ placeholder }) => placeholder === name);
    const place = declaration?.place ?? used[0]?.place ?? slots[0]?.place ?? base[0]?.place;
    const isPlaceholder = slots.length > 0;
    let value = withChoices(
      declaration ? declaredVariable(declaration.spec, used) : inferredVariable(name, used),
      used,
    );
    // What only a variant declares is asked only of its model's callers.
    if (value.required && declaration && !state.own.has(name) && used.every(({ need }) => need !== "always"))
      value = { ...value, required: false, needed: true };
    if (untyped && !declaration?.spec.required) value = withUntyped(value, untyped);
    // There, a declaration without a type takes any value.
    if (untyped && declaration && !declaration.spec.type)
      value = { ...value, type: inferredVariable(name, used).type, inferred: true };
    if (isPlaceholder) {
      const required =
        declaration?.spec.required ?? (value.default === undefined && slots.some((slot) => !slot.optional));
      value = { ...value, type: "array", required, inferred: undefined, needed: undefined };
    }
    if (fixed.has(name)) {
      // It stays only where a render must still read it, as in a loop over a fixed list.
      if (used.length === 0 && !isPlaceholder && !uses.readsAll) return [];
      value = { name, type: value.type, required: false, default: fixed.get(name), fixed: true };
    }
    return place ? [{ value, place, declaration: declaration?.spec, uses: used, isPlaceholder }] : [];
  });
}
