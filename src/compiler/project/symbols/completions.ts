import { cursorAt } from "../../../template/editing/cursor.js";
import { type KnownVariable, membersOf, type Suggestion, suggest } from "../../../template/editing/suggest.js";
import { TOP_LEVEL } from "../../../template/editing/surroundings.js";
import { plainPath } from "../../../template/tree.js";
import type { Range } from "../../diagnostics/place.js";
import type { FragmentSource, PromptSource } from "../../formats/entries.js";
import { declaredType } from "../../formats/variable-values.js";
import { occurrencesInFields } from "./in-fields.js";
import { occurrencesInTemplate } from "./in-templates.js";
import { declarationsOf, type SymbolSearch } from "./search.js";
import type { IndexedTemplate } from "./templates.js";
import type { Root, Visit } from "./visits.js";

export interface Completions {
  /** The word at the cursor, which a suggestion replaces. */
  range: Range;
  suggestions: Suggestion[];
}

/**
 * The file is read with this word at the cursor. Wherever the word comes out is what the cursor is in, whatever
 * quoting, folding or source format lies between.
 */
const MARK = "Z9cursor9Z";

/** YAML takes the last character of a string that is never closed for its quote, so a spare one follows the mark. */
export const withMark = (text: string, offset: number): string =>
  `${text.slice(0, offset)}${MARK}_${text.slice(offset)}`;

function aroundMark(marked: string): { text: string; offset: number } {
  return { text: marked.replace(new RegExp(`${MARK}_?`), ""), offset: marked.indexOf(MARK) };
}

/** The declared variables, and those that these visits read without a declaration. */
function variablesOf(root: Root, visits: Visit[]): KnownVariable[] {
  const declared = declarationsOf(root).map((variable) => ({ ...variable, type: declaredType(variable) }));
  const read = visits.flatMap(occurrencesInTemplate).map(({ symbol }) => symbol);
  const inferred = read.filter(({ kind, name }) => kind === "variable" && !name.includes(MARK));
  return [...declared, ...inferred.map(({ name }) => ({ name }))];
}

function fragmentsFor(root: Root, inside: IndexedTemplate): { name: string; description?: string }[] {
  return [...root.listed.keys(), ...root.view.fragmentNames(root.file)].flatMap((name) => {
    const [fragment] = root.fragmentsFor(name);
    return fragment && fragment !== inside.entry ? { name, description: fragment.spec.description } : [];
  });
}

function inTemplate(visits: Visit[], offset: number): Completions | undefined {
  const [first] = visits;
  if (!first) return undefined;
  const { template, root } = first;
  const unmarked = aroundMark(template.text);
  const cursor = template.dialect === "f-string" ? undefined : cursorAt(unmarked.text, unmarked.offset);
  if (!cursor) return undefined;
  // Many prompts may insert a fragment. It is offered what they declare, and what it reads itself.
  const inferredFrom = (visit: Visit): Visit[] =>
    visit !== first ? [] : template.entry.kind === "prompt" ? root.visits : [visit];
  const settings = visits.map((visit) => ({
    variables: variablesOf(visit.root, inferredFrom(visit)),
    surroundings: visit.surroundings,
  }));
  const suggestions = suggest(cursor, { settings, fragments: () => fragmentsFor(root, template) });
  return {
    range: { start: offset - cursor.typed.length, end: offset + cursor.rest.length },
    suggestions: suggestions.filter(({ kind }) => !template.dialect || kind === "variable" || kind === "field"),
  };
}

function inFields(prompt: PromptSource, root: Root, offset: number): Completions | undefined {
  const marked = occurrencesInFields(prompt, root).filter(({ written }) => written.includes(MARK));
  // A selector comes after the name that holds it.
  const found = marked.at(-1);
  if (!found || found.isDefinition) return undefined;
  const { kind, keys = [] } = found.symbol;
  const plain = (name: string, description?: string): Suggestion => ({
    kind: kind === "tool" ? "tool" : "fragment",
    label: name,
    insert: name,
    description,
  });
  let suggestions: Suggestion[];
  if (kind === "tool") suggestions = root.view.tools().map(({ name, spec }) => plain(name, spec.description));
  else if (kind === "fragment") suggestions = root.view.fragmentNames(root.file).map((name) => plain(name));
  else {
    const setting = { variables: variablesOf(root, root.visits), surroundings: TOP_LEVEL };
    suggestions = membersOf(plainPath(keys), setting).map((each) => ({ ...each, insert: each.label }));
  }
  const word = aroundMark(found.written);
  return { range: { start: offset - word.offset, end: offset - word.offset + word.text.length }, suggestions };
}

/** `search` has the file with the mark at `offset`. */
export function completionsAtMark(search: SymbolSearch, file: string, offset: number): Completions | undefined {
  const entries = search.view.entriesIn(file);
  const inEntry = (entry: PromptSource | FragmentSource): Completions | undefined => {
    const visits = search.visitsTo(entry).filter(({ template }) => template.text.includes(MARK));
    if (visits.length > 0) return inTemplate(visits, offset);
    return entry.kind === "prompt" ? inFields(entry, search.rootOf(entry), offset) : undefined;
  };
  return entries.map((entry) => (entry.kind === "tool" ? undefined : inEntry(entry))).find(Boolean);
}
