import type { BlockNode, LeafNode, Opening, TemplateNode, TextNode } from "../tree.js";
import { printExpression, printOperand } from "./print-expression.js";
import { TAG_START } from "./scan.js";

const READS_AS_TAG = /* @__PURE__ */ new RegExp(`\\{\\{(?=${TAG_START.source})`, "gu");

/** Prints nothing. It keeps a block's tag from being alone on its line, and a template from being empty. */
export const NOTHING = '{{""}}';

/** Text as a pack's template. */
export const escapeText = (text: string): string =>
  text.includes("{{") ? text.replace(READS_AS_TAG, '{{"{{"}}') : text;

/** A pack's template as an author would write it, with `\{{` for braces that are text. */
export const withSourceEscapes = (template: string): string =>
  template.replace(/\{\{"(\{\{)?"\}\}/g, (_escape, braces?: string) => (braces ? "\\{{" : ""));

interface PrintedTag {
  tag: string;
  /** Set for a tag of a block, which takes its line with it if it is alone there. */
  block?: BlockNode<TemplateNode>;
}

function printOpening({ name, subject, parameters }: Opening): string {
  const binding = parameters.length > 0 ? ` as |${parameters.map(({ text }) => text).join(" ")}|` : "";
  return `${name} ${printOperand(subject)}${binding}`;
}

export function printTag(node: Exclude<LeafNode, TextNode>): string {
  if (node.kind === "value") return `{{${printExpression(node.expression)}}}`;
  if (node.kind === "role") return `{{role ${printOperand(node.role)}}}`;
  if (node.kind === "cache") return '{{cache "above"}}';
  const contentType = node.contentType ? ` contentType=${printOperand(node.contentType)}` : "";
  return `{{media url=${printOperand(node.url)}${contentType}}}`;
}

/** Texts and tags in order. Neighbouring texts become one, because a tag can form where two meet. */
function flatten(nodes: readonly TemplateNode[], items: (string | PrintedTag)[]): (string | PrintedTag)[] {
  for (const node of nodes) {
    if (node.kind === "text") {
      if (node.text) items.push(typeof items.at(-1) === "string" ? items.pop() + node.text : node.text);
    } else if (node.kind === "block") {
      node.branches.forEach((branch, index) => {
        items.push({ tag: `{{${index === 0 ? "#" : "else "}${printOpening(branch)}}}`, block: node });
        flatten(branch.body, items);
      });
      if (node.otherwise) items.push({ tag: "{{else}}", block: node });
      flatten(node.otherwise ?? [], items);
      items.push({ tag: `{{/${node.branches[0]?.name}}}`, block: node });
    } else {
      items.push({ tag: printTag(node) });
    }
  }
  return items;
}

/** A tree in the pack's spelling. `parsePack` gives the same tree back. */
export function printPack(nodes: readonly TemplateNode[]): string {
  const items = flatten(nodes, []);
  let printed = "";
  /** What the current line holds so far. */
  let line: "nothing" | "blanks" | "content" = "nothing";
  items.forEach((item, index) => {
    if (typeof item === "string") {
      const lineStart = item.lastIndexOf("\n") + 1;
      if (/[^ \t]/.test(item.slice(lineStart))) line = "content";
      else if (lineStart > 0 || line === "nothing") line = lineStart === item.length ? "nothing" : "blanks";
      printed += escapeText(item);
      return;
    }
    // The parser drops the line of a block's tag that is alone on it, so such a tag gets a line that it can spare.
    const next = items[index + 1] ?? "";
    const lineEnd = index + 2 >= items.length ? /^[ \t]*(?:\r?\n|$)/ : /^[ \t]*\r?\n/;
    const wouldTakeLine = item.block !== undefined && typeof next === "string" && lineEnd.test(next);
    const getsLine = line === "nothing" && (item.block?.isStandalone || wouldTakeLine);
    printed += item.tag + (getsLine ? "\n" : line === "blanks" && wouldTakeLine ? NOTHING : "");
    if (!getsLine) line = "content";
  });
  return printed;
}
