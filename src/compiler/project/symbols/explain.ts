import { listed, quote } from "../../../support/wording.js";
import { schemasAt } from "../../../template/editing/schema.js";
import type { Range } from "../../diagnostics/place.js";
import { fileOf } from "../../formats/entries.js";
import type { SymbolSearch } from "./search.js";
import { fragmentId, type ProjectSymbol } from "./symbol.js";

/** What an editor shows about a name. All of it is plain text. */
export interface Explanation {
  /** Such as `variable plan: string`. */
  heading: string;
  lines: string[];
  /** A fragment's template. */
  text?: string;
}

export interface Hover {
  range: Range;
  explanations: Explanation[];
}

const MOST_EXPLANATIONS = 5;
const MOST_LINES = 40;

export const choicesLine = (values: unknown[]): string[] => (values.length > 0 ? [`One of ${listed(values)}.`] : []);

function variableLines(symbol: ProjectSymbol, search: SymbolSearch): string[] {
  const variable = search.declarationOf(symbol);
  if (!variable) return ["It is not declared, so the build infers it from its uses."];
  const parts = schemasAt(variable.schema, symbol.keys?.slice(1) ?? []);
  const choices = parts.flatMap(({ schema }) => schema.enum ?? []);
  if (symbol.kind === "field") return choicesLine(choices);
  const need = variable.required === false ? "Optional." : "Required.";
  return [
    variable.default === undefined ? need : `Default: ${quote(variable.default)}`,
    ...choicesLine(variable.validation?.enum ?? choices),
  ];
}

function excerpt(content: string): string {
  const lines = content.trimEnd().split("\n");
  return [...lines.slice(0, MOST_LINES), ...(lines.length > MOST_LINES ? ["…"] : [])].join("\n");
}

function explain(found: ProjectSymbol, search: SymbolSearch): Explanation {
  const symbol = search.described(found);
  const { kind, name, detail, description } = symbol;
  const heading = kind === "helper" ? `helper ${detail}` : `${kind} ${name}${detail ? `: ${detail}` : ""}`;
  const lines = description ? [description] : [];
  if (kind === "variable" || kind === "field") return { heading, lines: [...lines, ...variableLines(symbol, search)] };
  if (kind === "tool" && !search.view.tool(name)) return { heading, lines: ["The project does not define it."] };
  if (kind !== "fragment") return { heading, lines };
  for (const entry of search.view.entries()) {
    if (entry.kind === "fragment" && entry.name === name && fragmentId(entry) === symbol.id)
      return { heading, lines: [...lines, `From ${fileOf(entry)}.`], text: excerpt(entry.spec.content) };
  }
  return { heading, lines: ["No file of the project defines it."] };
}

/** A name in a fragment is a variable of each prompt that inserts it, and most of them declare it alike. */
export function explainAll(symbols: ProjectSymbol[], search: SymbolSearch): Explanation[] {
  const distinct = new Map<string, Explanation>();
  for (const symbol of symbols) {
    const explanation = explain(symbol, search);
    if (distinct.set(JSON.stringify(explanation), explanation).size === MOST_EXPLANATIONS) break;
  }
  return [...distinct.values()];
}
