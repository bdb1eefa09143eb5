import { type Origin, OWN_TEXT, plainText, type Stretch, StretchCursor } from "../stretches.js";
import type { TemplateNode, TextNode } from "../tree.js";
import { parsePack } from "./parse.js";
import { packPieces } from "./pieces.js";

/* Carries origins between a template's literal text, its spelling in a pack, and its tree. */

export interface TextWithOrigin extends TextNode {
  origin?: Origin;
}

/** A template in stretches, given the stretches of all its literal text in order. */
export function spellWithOrigins(template: string, literals: Stretch[]): Stretch[] {
  const cursor = new StretchCursor(literals);
  return packPieces(template).flatMap(({ spelling, isTag, literal }) => {
    const taken = cursor.take(literal.length);
    return isTag ? { text: spelling, origin: taken[0]?.origin ?? OWN_TEXT } : taken;
  });
}

function literalsOf(template: Stretch[]): Stretch[] {
  const cursor = new StretchCursor(template);
  return packPieces(plainText(template)).flatMap(({ spelling, isTag, literal }) => {
    const taken = cursor.take(spelling.length);
    return isTag ? { text: literal, origin: taken[0]?.origin ?? OWN_TEXT } : taken;
  });
}

/** The tree of one of our own templates, in which every text is a `TextWithOrigin`. */
export function parseWithOrigins(template: Stretch[]): TemplateNode[] {
  const literals = new StretchCursor(literalsOf(template));
  const split = (nodes: TemplateNode[]): TemplateNode[] =>
    nodes.flatMap((node): TemplateNode[] => {
      if (node.kind === "text")
        return literals.take(node.text.length).map((stretch): TextWithOrigin => ({ kind: "text", ...stretch }));
      if (node.kind !== "block") return [node];
      const branches = node.branches.map((branch) => ({ ...branch, body: split(branch.body) }));
      return [{ ...node, branches, otherwise: node.otherwise && split(node.otherwise) }];
    });
  return split(parsePack(plainText(template), "promptpack"));
}
