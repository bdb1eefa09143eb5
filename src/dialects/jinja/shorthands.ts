import type { Token } from "./syntax.js";

/* Spellings that the library's parser lacks, rewritten as the tags that they are short for. */

/** Each token of a statement, from `{%` to `%}`. Any other token stands alone. */
function groupsOf(tokens: Token[]): Token[][] {
  const groups: Token[][] = [];
  let isOpen = false;
  for (const token of tokens) {
    if (isOpen) groups.at(-1)?.push(token);
    else groups.push([token]);
    if (token.type.endsWith("Statement")) isOpen = token.type === "OpenStatement";
  }
  return groups;
}

/** No template can spell this name, so setting it changes nothing. */
const DISCARDED = "(do)";

/**
 * `{% if x: %}` loses its colon, and `{% do list.append(x) %}` becomes a `set`.
 * `{% set x | trim %}…{% endset %}` becomes the plain block, followed by `{% set x = x | trim %}`.
 */
export function withoutShorthands(tokens: Token[]): Token[] {
  const afterSetBlocks: Token[][] = [];
  return groupsOf(tokens).flatMap((group) => {
    const [open, word, ...rest] = group;
    const close = rest.pop();
    if (!open || !word || !close) return group;
    const like = (type: string, value: string): Token => ({ ...word, type, value });
    const equals = like("Equals", "=");
    if (word.value === "do")
      return [open, like("Identifier", "set"), like("Identifier", DISCARDED), equals, ...rest, close];
    if (word.value === "endset") return [...group, ...(afterSetBlocks.pop() ?? [])];
    if (word.value === "set" && !rest.some(({ type, depth }) => type === "Equals" && depth === 0)) {
      const [name, pipe] = rest;
      const isFiltered = name !== undefined && pipe?.type === "Pipe";
      afterSetBlocks.push(isFiltered ? [open, word, name, equals, ...rest, close] : []);
      if (isFiltered) return [open, word, name, close];
    }
    return rest.at(-1)?.type === "Colon" ? [open, word, ...rest.slice(0, -1), close] : group;
  });
}
