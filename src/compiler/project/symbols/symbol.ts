import { SIGNATURES } from "../../../template/helpers/index.js";
import { EACH_ITEM, spellRootedPath } from "../../../template/scope.js";
import type { Place, Range } from "../../diagnostics/place.js";
import { type Entry, type FragmentSource, fileOf, type ToolSource } from "../../formats/entries.js";

/** Something that has a name in a project. */
export interface ProjectSymbol {
  kind: "variable" | "field" | "parameter" | "argument" | "fragment" | "tool" | "prompt" | "helper";
  name: string;
  /** Equal for all occurrences of one symbol, and for no others. */
  id: string;
  /** The id of the prompt whose variable or field it is. A fragment that no prompt inserts owns its variables. */
  owner?: string;
  /** The way from the prompt's variables to a variable or a field: `orders`, `[]`, `id`. */
  keys?: string[];
  /** A type, or how a helper is called. */
  detail?: string;
  description?: string;
}

/** Offsets are in UTF-16 units of the text as an editor holds it, so CRLF counts as two. */
export interface FileRange extends Range {
  /** From the project's root. */
  file: string;
}

export interface SymbolReference extends FileRange {
  isDefinition: boolean;
  /**
   * The range does not spell the symbol's name, so a rename cannot just replace it. It is a pattern such as
   * `persona_{{region}}`, another name for a fragment, or the start of a file whose name is the symbol's.
   */
  isIndirect: boolean;
}

/** A symbol's name at one place. Its offsets are found only if it is part of an answer. */
export interface Occurrence {
  symbol: ProjectSymbol;
  place: Place;
  /** What stands there. */
  written: string;
  isDefinition?: boolean;
}

export function variableSymbol(owner: string, path: string[]): ProjectSymbol {
  const keys = path.map((key, index) => (index > 0 && /^\d+$/.test(key) ? EACH_ITEM : key));
  const kind = keys.length === 1 ? "variable" : "field";
  return { kind, name: keys.at(-1) ?? "", id: `${owner}:${kind}:${spellRootedPath(keys)}`, owner, keys };
}

export const fragmentId = (fragment: FragmentSource): string =>
  `fragment:${fragment.name}:${fileOf(fragment)}:${fragment.spec.version ?? ""}`;

export const fragmentSymbol = (fragment: FragmentSource): ProjectSymbol => ({
  kind: "fragment",
  name: fragment.name,
  id: fragmentId(fragment),
  description: fragment.spec.description,
});

/** The tags that name a fragment which the project lacks still refer to one thing. */
export const absentFragmentSymbol = (name: string): ProjectSymbol => ({
  kind: "fragment",
  name,
  id: `fragment:${name}`,
});

export const argumentSymbol = (fragment: FragmentSource, name: string): ProjectSymbol => ({
  kind: "argument",
  name,
  id: `${fragmentId(fragment)}:argument:${name}`,
});

export const toolSymbol = (name: string, tool: ToolSource | undefined): ProjectSymbol => ({
  kind: "tool",
  name,
  id: `tool:${name}`,
  description: tool?.spec.description,
});

export function entrySymbol(entry: Entry): ProjectSymbol {
  if (entry.kind === "fragment") return fragmentSymbol(entry);
  if (entry.kind === "tool") return toolSymbol(entry.name, entry);
  return { kind: "prompt", name: entry.name, id: `prompt:${entry.name}`, description: entry.spec.description };
}

export function helperSymbol(name: keyof typeof SIGNATURES): ProjectSymbol {
  const { usage, about } = SIGNATURES[name];
  return { kind: "helper", name, id: `helper:${name}`, detail: usage, description: about };
}
