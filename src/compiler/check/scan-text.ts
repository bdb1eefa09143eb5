import type { Place } from "../diagnostics/place.js";
import { type FragmentSource, hasPlainSections } from "../formats/entries.js";
import type { Template } from "../link/context.js";
import type { LinkedPrompt } from "../link/index.js";
import { proseIn } from "./prose.js";

type Scan<T> = (text: string, place: Place, format?: Template["format"]) => T[];

/** Scans a fragment once, however many prompts and rebuilds ask. */
export function fragmentScanner<T>(scan: Scan<T>): (fragment: FragmentSource) => T[] {
  const known = new WeakMap<FragmentSource, T[]>();
  return (fragment) => {
    let found = known.get(fragment);
    if (!found) {
      found = scan(fragment.spec.content, fragment.body);
      known.set(fragment, found);
    }
    return found;
  };
}

function scanData<T>(value: unknown, place: Place, scan: Scan<T>): T[] {
  if (typeof value === "string") return scan(value, place);
  return Object.entries(value ?? {}).flatMap(([key, inner]) => scanData(inner, place.at(key), scan));
}

/** Scans a prompt's own templates, and the fragments that went into it. */
export function promptScanner<T>(scan: Scan<T>): (prompt: LinkedPrompt) => T[] {
  const scanFragment = fragmentScanner(scan);
  return ({ source, state }) => {
    const found: T[] = [];
    const add = (item: T): number => found.push(item);
    state.templates.forEach(({ text, place, format }) => {
      if (!place.includedFrom) scan(text, place, format).forEach(add);
    });
    // These sections are no templates, but the model reads them all the same.
    if (hasPlainSections(source)) scanData(source.spec.sections, source.place.at("sections"), scan).forEach(add);
    state.inlined.forEach((fragment) => {
      scanFragment(fragment).forEach(add);
    });
    return found;
  };
}

/** The same for their prose alone. Finding it takes a parse, so a template that lacks `clue` is passed over. */
export const proseScanner = <T>(clue: string | RegExp, scan: Scan<T>): ((prompt: LinkedPrompt) => T[]) =>
  promptScanner((text, place, format) => {
    const hasClue = typeof clue === "string" ? text.includes(clue) : clue.test(text);
    return hasClue ? scan(proseIn({ text, format }), place, format) : [];
  });
