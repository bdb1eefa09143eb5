import { own } from "../values.js";

/** Other compilers leave fragments in the pack, and each runtime spells a reference its own way. */
export function inlineFragments(template: string, fragments: Record<string, string> | undefined): string {
  // Thirty fragments that each use the next one twice would fill any memory.
  let room = 20_000_000;
  const expand = (text: string, chain: string[]): string =>
    text.replace(/\{\{\s*(?:fragments\.|fragment:)?([^\s{}]+)\s*\}\}/g, (tag, name: string) => {
      const content = own(fragments, name);
      if (content === undefined) return tag;
      room -= content.length;
      if (room < 0) throw new Error("fragments are too long");
      if (chain.includes(name)) throw new Error(`fragment cycle: ${[...chain, name].join(" -> ")}`);
      return expand(content, [...chain, name]);
    });
  return fragments ? expand(template, []) : template;
}
