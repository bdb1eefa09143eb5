import type { Scopes } from "../scope.js";
import type { Expression, LeafNode, TemplateNode } from "../tree.js";
import { compileBlock, compileValue, type Render } from "./closures.js";
import { compileOperand, type Operand } from "./operand.js";
import { addProblem, type Bindings, type RenderState, type Span } from "./state.js";

/*
 * Renders a tree into spans: its text in pieces, each with the node that it comes from. Messages are built from
 * spans, and the studio colours a preview by them. So structure never travels inside text, where a value could forge it.
 */

export type { Span };

const expressionOf = (node: LeafNode): Expression => {
  if (node.kind === "value") return node.expression;
  if (node.kind === "role") return node.role;
  return node.kind === "media" ? node.url : { kind: "literal", value: node.kind === "text" ? node.text : "" };
};

/** Any other value would print as JSON, which no provider can fetch. */
const asAddress = (operand: Operand): Operand => ({
  ...operand,
  evaluate(state) {
    const value = operand.evaluate(state);
    if (value instanceof URL) return value.href;
    if (value != null && typeof value !== "string") addProblem(state, operand.name, "must be a URL");
    return value;
  },
});

export function compileSpans(nodes: readonly TemplateNode[], bindings: Bindings): (state: RenderState) => Span[] {
  const compileLeaf = (node: LeafNode, scopes: Scopes): ((state: RenderState) => unknown) => {
    const operand = compileOperand(expressionOf(node), scopes, bindings);
    const text = compileValue(
      node.kind === "media" ? asAddress(operand) : operand,
      bindings,
      node.kind === "value" ? node.spelling : "",
    );
    const type = node.kind === "media" ? node.contentType : undefined;
    const contentType = type && compileValue(compileOperand(type, scopes, bindings), bindings);
    return (state) =>
      state.spans?.push({ node, text: text(state), name: operand.name, contentType: contentType?.(state) });
  };
  const compileBody = (body: readonly TemplateNode[], scopes: Scopes): Render => {
    const steps = body.map((node) =>
      node.kind === "block" ? compileBlock(node, scopes, bindings, compileBody) : compileLeaf(node, scopes),
    );
    return (state) => {
      for (const step of steps) step(state);
      return "";
    };
  };

  const render = compileBody(nodes, []);
  return (state) => {
    state.spans = [];
    render(state);
    return state.spans;
  };
}
