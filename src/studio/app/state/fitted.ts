import type { PromptState, Section } from "../../../format/index.js";
import { own } from "../../../runtime/values.js";
import { selectorOf } from "../../../sections/state.js";

function fittedSelection(selection: string | string[], { items, required = true }: Section) {
  const left = [selection].flat().filter((id) => items.some((item) => selectorOf(item) === id));
  return required ? left[0] : left;
}

/** The state without the choices of sections and items that an edit has removed. */
export function fitted({ vars, template_vars, ...choices }: PromptState, sections?: Record<string, Section>) {
  const kept = Object.entries(choices).map(([field, bySection = {}]) => {
    const entries = Object.entries(bySection).flatMap(([name, choice]) => {
      const section = own(sections, name);
      const value = section && (field === "selections" ? fittedSelection(choice, section) : choice);
      return value === undefined ? [] : [[name, value]];
    });
    return [field, entries.length > 0 ? Object.fromEntries(entries) : undefined];
  });
  return { ...Object.fromEntries(kept.filter(([, value]) => value)), vars, template_vars } as PromptState;
}
