import { type Scopes, scopesInside } from "../scope.js";
import type { BlockNode, Branch, LeafNode, TemplateNode } from "../tree.js";
import { readExpression, readMarker } from "./expression.js";
import { type PackTag, type PackToken, scanPack } from "./scan.js";

/**
 * Who wrote a pack. In ours, every tag must be readable, and markers count. Another compiler's may hold braces for
 * any reason, so there what is no valid tag is text.
 */
export type PackAuthor = "promptpack" | "other";

const isElse = (token: PackToken): token is PackTag =>
  typeof token !== "string" && (token.content === "else" || !!token.mark?.startsWith("else"));

function readLeaf({ content, spelling }: PackTag, scopes: Scopes, author: PackAuthor): LeafNode | undefined {
  const expression = content === "else" ? undefined : readExpression(content, scopes);
  // A quoted string is the escape for text that would read as a tag.
  if (expression?.kind === "literal" && typeof expression.value === "string")
    return { kind: "text", text: expression.value };
  if (expression) return { kind: "value", expression, spelling };
  return author === "promptpack" ? readMarker(content, scopes) : undefined;
}

/** Undefined if the subject of one of its branches cannot be read. */
function readBlock(opening: PackTag, scopes: Scopes, author: PackAuthor): BlockNode<TemplateNode> | undefined {
  // Each section is a branch with its tokens, or else what follows a bare `else`.
  const sections: { branch?: Branch<TemplateNode>; tokens: PackToken[] }[] = [];
  for (const token of [opening, ...(opening.rest as PackToken[]).slice(0, -1)]) {
    const last = sections.at(-1);
    if (last && !(last.branch && isElse(token))) {
      last.tokens.push(token);
      continue;
    }
    const { mark, name, subject: content, parameters: names } = token as PackTag;
    const subject = readExpression(content, scopes);
    if (mark && !subject) return undefined;
    const parameters = (names.match(/\S+/g) ?? []).map((text) => ({ text }));
    sections.push({ branch: subject && { name, subject, parameters, body: [] }, tokens: [] });
  }
  const block: BlockNode<TemplateNode> = { kind: "block", branches: [] };
  for (const { branch, tokens } of sections) {
    if (branch) block.branches.push({ ...branch, body: readNodes(tokens, scopesInside(branch, scopes), author) });
    else block.otherwise = readNodes(tokens, scopes, author);
  }
  return block;
}

function readNodes(tokens: PackToken[], scopes: Scopes, author: PackAuthor): TemplateNode[] {
  const nodes: TemplateNode[] = [];
  const addText = (text: string): void => {
    const last = nodes.at(-1);
    if (last?.kind === "text") last.text += text;
    else if (text) nodes.push({ kind: "text", text });
  };
  const read = (token: PackToken): void => {
    if (typeof token === "string") {
      addText(token);
      return;
    }
    const { spelling, rest } = token;
    const node = (rest ? readBlock : readLeaf)(token, scopes, author);
    if (node?.kind === "text") addText(node.text);
    else if (node) nodes.push(node);
    else if (author === "promptpack") throw new Error(`the tag ${spelling.trim()} is not valid here`);
    else {
      // A quoted string in a tag that turns out to be text may hold a real one.
      const inside = spelling.indexOf("{") + 1;
      [spelling.slice(0, inside), ...scanPack(spelling.slice(inside)), ...(rest ?? [])].forEach(read);
    }
  };
  tokens.forEach(read);
  return nodes;
}

/** Reads a template as a pack spells it. */
export const parsePack = (template: string, author: PackAuthor): TemplateNode[] =>
  readNodes(scanPack(template), [], author);
