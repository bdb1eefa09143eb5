import { pathTo, resolvePath, type Scopes } from "./scope.js";
import { type Expression, keysOf, type PathExpression } from "./tree.js";

/*
 * A fragment's arguments are settled at build time: each path that reads one is replaced by what was passed. So they
 * cost a render nothing, and a pack never holds them.
 */

/** What one tag passes to a fragment. */
export interface FragmentArguments {
  /** Those of the tag, in which its expressions have their meaning. */
  scopes: Scopes;
  named: ReadonlyMap<string, Expression>;
  /** What the fragment's other names are read from. */
  context: Expression | undefined;
}

/** The same expression, spelled for scopes that lie inside its own. */
function moved(expression: Expression, from: Scopes, to: Scopes): Expression {
  if (expression.kind === "call")
    return { kind: "call", helper: expression.helper, args: expression.args.map((arg) => moved(arg, from, to)) };
  const target = expression.kind === "path" ? resolvePath(expression, from) : undefined;
  return target
    ? pathTo(target, to)
    : { kind: "literal", value: expression.kind === "literal" ? expression.value : null };
}

function withKeys(expression: Expression, keys: string[]): Expression {
  if (expression.kind === "path")
    return { ...expression, segments: [...expression.segments, ...keys.map((text) => ({ text }))] };
  return keys.reduce<Expression>(
    (holder, key) => ({ kind: "call", helper: "lookup", args: [holder, { kind: "literal", value: key }] }),
    expression,
  );
}

/** The argument that a path reads, if it reads one. `open` holds those of the open fragments, outermost first. */
export function argumentRead(
  path: PathExpression,
  scopes: Scopes,
  open: readonly FragmentArguments[],
): Expression | undefined {
  const target = path.isData || open.length === 0 ? undefined : resolvePath(path, scopes);
  if (!target) return undefined;
  const parameterDepth = "isParameter" in target && target.isParameter ? target.depth : undefined;
  const keys = keysOf(path);
  for (const passed of open.toReversed()) {
    // As in Handlebars, the arguments join the tag's context, so inside the fragment's own loop they are `../name`.
    if (passed.scopes.length !== scopes.length - path.up) continue;
    const named = keys[0] === undefined ? undefined : passed.named.get(keys[0]);
    if (named) return withKeys(moved(named, passed.scopes, scopes), keys.slice(1));
    if (passed.context && parameterDepth === undefined)
      return withKeys(moved(passed.context, passed.scopes, scopes), keys);
  }
  return undefined;
}

/** An expression with each argument that it reads put in. What is put in takes the range of the path that read it. */
export function withArguments(expression: Expression, scopes: Scopes, open: readonly FragmentArguments[]): Expression {
  if (open.length === 0 || expression.kind === "literal") return expression;
  if (expression.kind === "call")
    return { ...expression, args: expression.args.map((arg) => withArguments(arg, scopes, open)) };
  const passed = argumentRead(expression, scopes, open);
  return passed ? { ...passed, range: expression.range } : expression;
}
