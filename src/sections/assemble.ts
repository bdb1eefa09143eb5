import type { PromptExtension, PromptState, Route } from "../format/index.js";
import { own } from "../runtime/values.js";
import {
  joinStretches,
  type Origin,
  ownText,
  plainText,
  replaceInStretches,
  type Stretch,
  StretchCursor,
  trimStretches,
} from "../template/stretches.js";
import { Fields, isList, type Part, printPart } from "./parts.js";
import { Choice, checkState, choicesOf, stateError } from "./state.js";
import { parseToken, resolveToken } from "./tokens.js";

export type Sectioned = Pick<PromptExtension, "sections" | "assembly_order" | "routes" | "sections_are_templates">;

export interface AssemblyOptions {
  /** One of the prompt's `routes`. */
  route?: string | null;
  /** The same seed gives the same random picks, on every platform. Without one, they differ from call to call. */
  seed?: number | null;
}

export function routeOf({ routes = {} }: Sectioned, name: string | null | undefined): Route | undefined {
  if (name == null) return;
  const route = own(routes, name);
  if (!route) throw stateError(`There is no route "${name}". ${choicesOf(Object.keys(routes))}`);
  return route;
}

const INJECTIONS = "runtime_injections";
const ENDINGS = "prompt_endings";

/** What a token yields, and the section that it comes from. */
interface Piece {
  section: string;
  part: Part;
}

/** A list goes on under the heading before it, unless it has another. */
function add(pieces: Piece[], section: string, part: Part): void {
  const last = pieces.at(-1);
  if (last && section !== ENDINGS && last.section !== ENDINGS && isList(last.part) && isList(part)) {
    const heading = plainText(last.part.heading);
    if (heading && [heading, ""].includes(plainText(part.heading))) {
      last.part = { heading: last.part.heading, entries: [...last.part.entries, ...part.entries] };
      return;
    }
  }
  pieces.push({ section, part });
}

/** Text from one section. */
interface Passage {
  section: string;
  stretches: Stretch[];
}

/** The line breaks between two passages count as the end of the first. */
function passagesOf(pieces: Piece[]): Passage[] {
  const passages: Passage[] = [];
  for (const { section, part } of pieces) {
    const stretches = printPart(part);
    if (!stretches.some(({ text }) => text)) continue;
    const previous = passages.at(-1)?.section;
    if (previous !== undefined)
      passages.push({ section: previous, stretches: [ownText(previous === section ? "\n" : "\n\n")] });
    passages.push({ section, stretches });
  }
  return passages;
}

/** The passages of the selected items, and those of the injections that follow them. */
function weave(
  prompt: Sectioned,
  state: PromptState,
  { route, seed: given }: AssemblyOptions,
  origins?: Record<string, Stretch[][]>,
): { body: Passage[]; injected: Passage[] } {
  const { sections = {}, sections_are_templates: isTemplate = false } = prompt;
  checkState(state, sections);
  const seed = given ?? Math.floor(Math.random() * 2 ** 32);
  if (!Number.isSafeInteger(seed)) throw stateError("The seed must be a whole number.");
  const order = routeOf(prompt, route)?.assembly_order ?? prompt.assembly_order ?? [];
  const all = new Map<string, Fields>();
  for (const [name, section] of Object.entries(sections))
    all.set(name, new Fields(new Choice(name, section, state, seed), isTemplate, own(origins, name)));

  const injections = all.get(INJECTIONS);
  const active = injections && !injections.choice.isSingle ? injections.choice.items : [];
  const kept = active.length > 0 ? [INJECTIONS, ...active.flatMap((item) => item.include_sections ?? [])] : undefined;
  const pieces: Piece[] = [];
  for (const token of order) {
    const { section } = parseToken(token, sections);
    const part = kept?.includes(section) === false ? undefined : resolveToken(token, sections, (name) => all.get(name));
    if (part !== undefined) add(pieces, section, part);
  }
  const injected = active.map((item) => ({
    section: INJECTIONS,
    stretches: trimStretches(injections?.fill(item.text) ?? []),
  }));
  return { body: passagesOf(pieces), injected };
}

const EXTRA_BREAKS = /\n{3,}/g;

/** Weaves the selected items into one text. It is that of `assembleStretches`, without the cost of the origins. */
export function assembleSections(prompt: Sectioned, state: PromptState, options: AssemblyOptions): string {
  const { body, injected } = weave(prompt, state, options);
  let text = "";
  for (const { stretches } of body) text += plainText(stretches);
  text = (text.includes("\n\n\n") ? text.replace(EXTRA_BREAKS, "\n\n") : text).trim();
  if (injected.length === 0) return text;
  return [text, ...injected.map(({ stretches }) => plainText(stretches))].filter(Boolean).join("\n\n");
}

/** What comes from no fragment or value comes from the section. */
function withSection({ section: name, stretches }: Passage): Stretch[] {
  const origin: Origin = { kind: "section", name };
  return stretches.map((stretch) => (stretch.origin.kind === "text" ? { text: stretch.text, origin } : stretch));
}

/** The assembly by origin. `origins` has each section's texts, with the fragments in them. */
export function assembleStretches(
  prompt: Sectioned,
  state: PromptState,
  options: AssemblyOptions,
  origins?: Record<string, Stretch[][]>,
): Stretch[] {
  const { body, injected } = weave(prompt, state, options, origins);
  const text = replaceInStretches(body.flatMap(withSection), EXTRA_BREAKS, (breaks) =>
    new StretchCursor(breaks).take(2),
  );
  return joinStretches([trimStretches(text), ...injected.map(withSection)].filter(plainText), "\n\n");
}
