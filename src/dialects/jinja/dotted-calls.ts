import { bodiesOf, type JinjaNode, type Token } from "./syntax.js";

/* The library's `{% call %}` takes only a bare name, but an imported macro is `forms.dialog`. */

/** Makes one token of the dotted name in each `call` tag. */
export function joinDottedCalls(tokens: Token[]): Token[] {
  const result: Token[] = [];
  let isBeforeCall = false;
  for (const [index, token] of tokens.entries()) {
    const last = result.at(-1);
    if (last?.type === "OpenStatement") isBeforeCall = token.value === "call";
    else if (token.type === "CloseStatement") isBeforeCall = false;
    const continuesName = token.depth === 0 && (token.type === "Dot" || tokens[index - 1]?.type === "Dot");
    if (last && isBeforeCall && continuesName) result[result.length - 1] = { ...last, value: last.value + token.value };
    else result.push(token);
  }
  return result;
}

/** Makes a path of each such name again. */
export function splitDottedCalls(nodes: JinjaNode[]): void {
  for (const node of nodes) {
    bodiesOf(node).forEach(splitDottedCalls);
    if (node.type !== "CallStatement" || node.call.callee.type !== "Identifier") continue;
    node.call.callee = node.call.callee.value
      .split(".")
      .map((value): JinjaNode => ({ type: "Identifier", value }))
      .reduce((object, property) => ({ type: "MemberExpression", object, property, computed: false }));
  }
}
