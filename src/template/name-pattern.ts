import { escapePattern, fitsParts } from "./glob.js";
import type { Name } from "./tree.js";

/* The name or the path of a fragment may hold variables, as `persona_{{region}}` does. They are its selectors. */

const SELECTOR = /\{\{([^{}]*)\}\}/g;

/** Each selector with its range. `offset` is where the pattern stands in its template. */
export const selectorNames = (pattern: string, offset = 0): Required<Name>[] =>
  Array.from(pattern.matchAll(SELECTOR), ({ 0: tag, 1: inside = "", index }) => {
    const text = inside.trim();
    const start = offset + index + tag.indexOf(text, 2);
    return { text, range: { start, end: start + text.length } };
  });

/** In order, with repeats. */
export const selectorsIn = (pattern: string): string[] =>
  pattern.includes("{{") ? selectorNames(pattern).map(({ text }) => text) : [];

export const hasSelectors = (pattern: string): boolean => selectorsIn(pattern).length > 0;

export const selectorTag = (selector: string): string => `{{${selector}}}`;

/** Replaces each selector for which `textOf` gives a text. */
export const fillSelectors = (pattern: string, textOf: (selector: string) => string | undefined): string =>
  pattern.replace(SELECTOR, (_tag, inside: string) => textOf(inside.trim()) ?? selectorTag(inside.trim()));

/** `persona_{{ region }}` and `persona_{{region}}` are one name. */
export const normalName = (pattern: string): string =>
  pattern.includes("{{") ? fillSelectors(pattern, () => undefined) : pattern;

/** The texts before, between and after the selectors. */
const fixedParts = (pattern: string): string[] => pattern.split(SELECTOR).filter((_part, index) => index % 2 === 0);

/** Whether some values of the selectors give this name. */
export const fitsNamePattern = (pattern: string, name: string): boolean => fitsParts(fixedParts(pattern), name);

/** The text before the first selector. */
export const fixedStart = (pattern: string): string => fixedParts(pattern)[0] ?? "";

/** The deepest folder that holds every path which fits the pattern. */
export function fixedFolder(pattern: string): string {
  const start = fixedStart(pattern);
  return start.includes("/") ? start.slice(0, start.lastIndexOf("/")) : ".";
}

/** The values of one selector that give one of these names. A value holds no slash. */
export function selectorValues(pattern: string, selector: string, names: string[]): string[] {
  const matcher = new RegExp(`^${fixedParts(pattern).map(escapePattern).join("([^/]+?)")}$`);
  const group = selectorsIn(pattern).indexOf(selector) + 1;
  // The first test takes linear time, and spares the expression most names on which it would backtrack.
  const fitting = names.filter((name) => fitsNamePattern(pattern, name));
  return [...new Set(fitting.flatMap((name) => matcher.exec(name)?.[group] ?? []))].sort();
}
