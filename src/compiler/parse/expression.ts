import { parseWithoutProcessing } from "@handlebars/parser";
import { own } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { helperArguments, helperUnknown, tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { type Expression, type PathExpression, SIMPLE_NAME, variablePath } from "./syntax.js";

/** The parser's own declarations do not resolve under `nodenext`, so these are the nodes that we read. */
interface PathNode {
  type: "PathExpression";
  data: boolean;
  depth: number;
  parts: unknown[];
  original: string;
}
interface CallNode {
  type: "SubExpression" | "MustacheStatement";
  path: SyntaxNode;
  params: SyntaxNode[];
  hash?: object;
}
type SyntaxNode = PathNode | CallNode | { type: `${string}Literal`; value?: string | number | boolean | null };

/** Ends the reading of one tag. The rest of its template is still read. */
export class TagError extends Error {
  constructor(readonly at: (place: Place) => Finding) {
    super("A tag is invalid.");
  }
}

export const invalid = (problem: string, advice?: string): TagError =>
  new TagError((place) => tagInvalid(place, { problem, advice }));

type Signature = [least: number, most: number, usage: string];

const HELPERS: Record<string, Signature> = {
  eq: [2, 2, "(eq a b)"],
  ne: [2, 2, "(ne a b)"],
  lt: [2, 2, "(lt a b)"],
  gt: [2, 2, "(gt a b)"],
  and: [2, Infinity, "(and a b …)"],
  or: [2, Infinity, "(or a b …)"],
  not: [1, 1, "(not a)"],
  includes: [2, 2, "(includes list item)"],
  add: [2, Infinity, "{{add a b …}}"],
  length: [1, 1, "{{length list}}"],
  default: [2, 2, '{{default value "fallback"}}'],
  join: [1, 2, '{{join list}} or {{join list "; "}}'],
  json: [1, 2, "{{json value}} or {{json value 2}}"],
  upper: [1, 1, "{{upper text}}"],
  lower: [1, 1, "{{lower text}}"],
  trim: [1, 1, "{{trim text}}"],
};

const HELPER_NAMES = Object.keys(HELPERS);

function toPath({ data, depth, parts, original }: PathNode): PathExpression {
  const keys = parts.filter((part) => typeof part === "string");
  if (keys.length < parts.length)
    throw invalid("A path cannot go on from a helper's result.", "Use {{#with}} around it.");
  const odd = keys.find((key) => /[[\]{}"\\]/.test(key));
  if (odd !== undefined)
    throw invalid(`The name ${quote(odd)} cannot hold a bracket, a brace, a quote or a backslash.`);
  return { kind: "path", isData: data, up: depth, isScoped: !data && /^(?:this(?:$|[./])|\.)/.test(original), keys };
}

function toCall({ path, params, hash }: CallNode): Expression {
  const name = path.type === "PathExpression" ? path.original : "";
  const signature = own(HELPERS, name);
  if (!name) throw invalid("A helper call starts with the helper's name.");
  if (!signature) throw new TagError((place) => helperUnknown(place, { name, names: HELPER_NAMES }));
  const [least, most, usage] = signature;
  if (hash) throw invalid("Helpers take no named arguments.", `Write it as ${usage}.`);
  if (params.length < least || params.length > most) {
    throw new TagError((place) => helperArguments(place, { name, usage, count: params.length }));
  }
  return { kind: "call", helper: name, args: params.map(toExpression) };
}

function toExpression(node: SyntaxNode): Expression {
  if (node.type === "PathExpression") return toPath(node);
  if ("params" in node) return toCall(node);
  const { value = null } = node;
  if (!/^(?:String|Number|Boolean|Null|Undefined)Literal$/.test(node.type))
    throw invalid("A tag cannot hold a list or a mapping.");
  if (typeof value === "number" && !Number.isFinite(value)) throw invalid("This number is too large.");
  return { kind: "literal", value };
}

/** Handlebars spells `items[0]` and `items.0` as `items.[0]`. */
const withBracketedIndexes = (source: string): string =>
  source.replace(
    /"(?:\\"|[^"])*"|'(?:\\'|[^'])*'|(?<![^\s(])-?\d+(?:\.\d+)?(?![^\s)])|(?<=[^\s(./@])(?:\[(\d+)\]|\.(\d+)(?![^\s).[]))|\[[^\]]*\]/g,
    (whole, bracketed?: string, dotted?: string) =>
      (bracketed ?? dotted) === undefined ? whole : `.[${bracketed ?? dotted}]`,
  );

function parseMustache(prefix: string, source: string): CallNode {
  try {
    const [statement, extra]: SyntaxNode[] = parseWithoutProcessing(
      `{{${prefix}${withBracketedIndexes(source)} }}`,
    ).body;
    if (statement?.type === "MustacheStatement" && !extra) return statement;
  } catch {
    // The parser's message lists grammar symbols, which would help no author. The error below replaces it.
  }
  if (source.includes("|"))
    throw invalid("Handlebars has no filters.", "Write {{upper name}}, or set template_format: jinja2.");
  if (/[=!]=|[<>]|&&/.test(source))
    throw invalid("Handlebars has no operators.", 'Use a helper, as in {{#if (eq tier "gold")}}.');
  throw invalid(`${quote(source)} is neither a path nor a helper call.`);
}

/** What a tag prints: a path, or a helper with its arguments. */
export function parseValue(source: string): Expression {
  if (SIMPLE_NAME.test(source)) return variablePath(source);
  const statement = parseMustache("", source);
  return statement.params.length > 0 || statement.hash ? toCall(statement) : toExpression(statement.path);
}

/** The one argument of a block. */
export function parseSubject(block: string, source: string): Expression {
  if (SIMPLE_NAME.test(source)) return variablePath(source);
  const { params, hash } = parseMustache("block ", source);
  const [subject, extra] = params;
  if (hash) throw invalid("Blocks take no named arguments.", "To let 0 pass, write {{#if (or n (eq n 0))}}.");
  if (subject && !extra) return toExpression(subject);
  const usage = own(HELPERS, source.split(/\s/)[0] ?? "") ? `{{#${block} (${source})}}` : `{{#${block} value}}`;
  throw new TagError((place) => helperArguments(place, { name: `#${block}`, usage, count: params.length }));
}
