import { parseDocument, type Scalar } from "yaml";
import { lazyPackage } from "../lazy.js";

const library = lazyPackage<typeof import("diff")>("diff");

/** The search is quadratic in the words that differ. Past this many, the text is written anew. */
const MOST_EDITS = 2000;

/** Words and the gaps between them, in turn. */
const tokensOf = (text: string): string[] => text.trim().split(/(\s+)/);

const ESCAPES: Partial<Record<Scalar.Type, (token: string) => string>> = {
  QUOTE_DOUBLE: (token) => JSON.stringify(token).slice(1, -1),
  QUOTE_SINGLE: (token) => token.replaceAll("'", "''"),
};

function reads(source: string, wanted: string): boolean {
  const document = parseDocument(`text: ${source}\n`, { logLevel: "silent" });
  return document.errors.length === 0 && document.get("text") === wanted;
}

/**
 * A YAML text of several lines with other words in it. The lines that keep their words keep their indent and their
 * breaks, which printing a folded text again would move. Gives nothing if its style cannot hold the new text.
 */
export function reworded(source: string, type: Scalar.Type, before: string, after: string): string | undefined {
  const margin = /\n( +)\S/.exec(source)?.[1];
  if (margin === undefined) return undefined;
  const isBlock = type.startsWith("BLOCK");
  const quote = type.startsWith("QUOTE") ? source.charAt(0) : "";
  const opening = isBlock ? (/^.*\n\s*/.exec(source)?.[0] ?? "") : quote;
  const written = tokensOf(source.slice(opening.length, source.length - quote.length));
  const old = tokensOf(before);
  const parts = library().diffArrays(old, tokensOf(after), { maxEditLength: MOST_EDITS });
  if (!parts || written.length !== old.length) return undefined;

  const spell = (token: string): string => {
    const escaped = ESCAPES[type]?.(token) ?? token;
    // Every style but `|` folds one line break into a space.
    return escaped.replace(/\n+/g, (breaks) => `${type === "BLOCK_LITERAL" ? "" : "\n"}${breaks}${margin}`);
  };
  let body = "";
  let position = 0;
  for (const { value, added, removed } of parts) {
    if (added) body += value.map(spell).join("");
    else if (!removed) body += written.slice(position, position + value.length).join("");
    if (!added) position += value.length;
  }
  const openings = [opening, opening.replace(/^([|>])[-+]?/, after.endsWith("\n") ? "$1" : "$1-")];
  return openings.map((each) => each + body + quote).find((candidate) => reads(candidate, after));
}
