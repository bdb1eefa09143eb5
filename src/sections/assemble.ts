import type { PromptExtension, PromptState, Route } from "../format/index.js";
import { own } from "../runtime/values.js";
import { markOf } from "./marks.js";
import { Fields, type Part, printPart } from "./parts.js";
import { Choice, checkState, choicesOf, stateError } from "./state.js";
import { parseToken, resolveToken } from "./tokens.js";

export type Sectioned = Pick<PromptExtension, "sections" | "assembly_order" | "routes" | "sections_are_templates">;

export interface AssemblyOptions {
  /** One of the prompt's `routes`. */
  route?: string | null;
  /** The same seed gives the same random picks, on every platform. Without one, they differ from call to call. */
  seed?: number | null;
  /** @internal Marks the text of each section, and the values in it. */
  marks?: boolean;
}

export function routeOf({ routes = {} }: Sectioned, name: string | null | undefined): Route | undefined {
  if (name == null) return;
  const route = own(routes, name);
  if (!route) throw stateError(`There is no route "${name}". ${choicesOf(Object.keys(routes))}`);
  return route;
}

const INJECTIONS = "runtime_injections";
const ENDINGS = "prompt_endings";

/** A stretch of the assembled text, and the section that it comes from. */
export interface Piece {
  section: string;
  part: Part;
}

/** A list goes on under the heading before it, unless it has another. */
function add(pieces: Piece[], section: string, part: Part): void {
  const last = pieces.at(-1);
  const isOpen = last && section !== ENDINGS && last.section !== ENDINGS;
  if (
    isOpen &&
    typeof part !== "string" &&
    typeof last.part !== "string" &&
    last.part.heading &&
    [last.part.heading, ""].includes(part.heading)
  ) {
    last.part = { heading: last.part.heading, entries: [...last.part.entries, ...part.entries] };
  } else {
    pieces.push({ section, part });
  }
}

/** After the text's leading space, and never on a block tag's line, so that both are trimmed as without the mark. */
const marked = (text: string, name: string): string =>
  text.replace(/^\s*(?!\s|\{\{#|$)/, (space) => space + markOf({ kind: "section", name }));

function join(pieces: Piece[], marks = false): string {
  let text = "";
  let previous: string | undefined;
  for (const { section, part } of pieces) {
    const printed = printPart(part);
    if (!printed) continue;
    text +=
      (previous === undefined ? "" : previous === section ? "\n" : "\n\n") +
      (marks ? marked(printed, section) : printed);
    previous = section;
  }
  return (text.includes("\n\n\n") ? text.replace(/\n{3,}/g, "\n\n") : text).trim();
}

/** Weaves the selected items into one text. */
export function assembleSections(prompt: Sectioned, state: PromptState, options: AssemblyOptions): string {
  const { route, seed: given, marks } = options;
  const { sections = {}, sections_are_templates: isTemplate = false } = prompt;
  checkState(state, sections);
  const seed = given ?? Math.floor(Math.random() * 2 ** 32);
  if (!Number.isSafeInteger(seed)) throw stateError("The seed must be a whole number.");
  const order = routeOf(prompt, route)?.assembly_order ?? prompt.assembly_order ?? [];
  const all = new Map<string, Fields>();
  for (const [name, section] of Object.entries(sections))
    all.set(name, new Fields(new Choice(name, section, state, seed), isTemplate, marks));

  const injections = all.get(INJECTIONS);
  const active = injections && !injections.choice.isSingle ? injections.choice.items : [];
  const kept = active.length > 0 ? [INJECTIONS, ...active.flatMap((item) => item.include_sections ?? [])] : undefined;
  const pieces: Piece[] = [];
  for (const token of order) {
    const { section } = parseToken(token, sections);
    const part = kept?.includes(section) === false ? undefined : resolveToken(token, sections, (name) => all.get(name));
    if (part !== undefined) add(pieces, section, part);
  }
  const text = join(pieces, marks);
  return active.length === 0
    ? text
    : [
        text,
        ...active
          .map((item) => injections?.fill(item.text).trim() ?? "")
          .map((added) => (marks ? marked(added, INJECTIONS) : added)),
      ]
        .filter(Boolean)
        .join("\n\n");
}
