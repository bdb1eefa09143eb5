import { type Scopes, scopesInside } from "./scope.js";
import type { Branch, Expression, PathExpression } from "./tree.js";

/** The fields that hold other nodes, in the tree of a source, of a pack or of the linker. */
interface Parent<Child> {
  kind: string;
  branches?: Branch<Child>[];
  otherwise?: Child[];
  body?: Child[];
}

/** Visits each node before the nodes inside it, in every branch, with the scopes in which it stands. */
export function walk<Child extends Parent<Child>>(
  nodes: readonly Child[],
  visit: (node: Child, scopes: Scopes) => void,
  scopes: Scopes = [],
): void {
  nodes.forEach((node) => {
    visit(node, scopes);
    if (node.branches) for (const branch of node.branches) walk(branch.body, visit, scopesInside(branch, scopes));
    const rest = node.otherwise ?? node.body;
    if (rest) walk(rest, visit, scopes);
  });
}

export function allNodes<Child extends Parent<Child>>(nodes: readonly Child[]): Child[] {
  const all: Child[] = [];
  walk(nodes, (node) => all.push(node));
  return all;
}

/** The fields that hold expressions. */
interface Holder {
  kind: string;
  expression?: Expression;
  role?: Expression;
  url?: Expression;
  contentType?: Expression;
  context?: Expression;
  args?: { value: Expression }[];
  branches?: { subject: Expression }[];
}

/** The expressions in a node's own tags. All of them stand in that node's scopes. */
export const expressionsIn = ({ expression, role, url, contentType, context, args, branches }: Holder): Expression[] =>
  [
    expression,
    role,
    url,
    contentType,
    context,
    ...(args ?? []).map(({ value }) => value),
    ...(branches ?? []).map(({ subject }) => subject),
  ].filter((held) => held !== undefined);

/** An expression, then its arguments at any depth. */
export const subexpressions = (expression: Expression): Expression[] =>
  expression.kind === "call" ? [expression, ...expression.args.flatMap(subexpressions)] : [expression];

export const pathsIn = (expression: Expression): PathExpression[] =>
  subexpressions(expression).filter((inner) => inner.kind === "path");
