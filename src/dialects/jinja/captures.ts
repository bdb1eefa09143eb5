import type { Span } from "../template.js";
import { scan } from "./scan.js";
import { withoutShorthands } from "./shorthands.js";

/** The text inside `set` and `filter` blocks. A render makes a value of it, so it is no longer the author's own. */
export function capturedTexts(source: string): Span[] {
  const tokens = withoutShorthands(scan(source).tokens);
  let depth = 0;
  return tokens.filter((token, index) => {
    if (tokens[index - 1]?.type !== "OpenStatement") return token.type === "Text" && depth > 0;
    let end = index;
    while (!/Equals|CloseStatement/.test(tokens[end]?.type ?? "Equals")) end++;
    if (token.value === "filter" || (token.value === "set" && tokens[end]?.type !== "Equals")) depth++;
    if (token.value === "endfilter" || token.value === "endset") depth--;
    return false;
  });
}
