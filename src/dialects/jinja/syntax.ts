import type * as library from "@huggingface/jinja";
import type { FileReference, Span } from "../template.js";

export type JinjaLibrary = Pick<typeof library, "parse">;

/** A token as the library's parser takes it, with what we need besides. */
export interface Token extends Span {
  type: string;
  value: string;
  /** The number of brackets around it. */
  depth: number;
}

export type Name = { type: "Identifier"; value: string };
export type Call = { type: "CallExpression"; callee: JinjaNode; args: JinjaNode[] };
export type Keyword = { type: "KeywordArgumentExpression"; key: Name; value: JinjaNode };
export type Binary = { type: "BinaryExpression"; operator: Token; left: JinjaNode; right: JinjaNode };
export type For = {
  type: "For";
  loopvar: JinjaNode;
  iterable: JinjaNode;
  body: JinjaNode[];
  defaultBlock: JinjaNode[];
};
export type Parameter = Name | Keyword;

export type Block = {
  type: "Block";
  name: string;
  isScoped: boolean;
  isRequired: boolean;
  span: Span;
  body: JinjaNode[];
};
export type FileNode =
  | { type: "Extends"; file: FileReference }
  | { type: "Include"; file: FileReference; hasContext: boolean }
  /** `alias` names the whole file. `names` holds the file's own name for each name that it gives. */
  | { type: "Import"; file: FileReference; hasContext: boolean; alias?: string; names: Map<string, string> };

/** One parsed template. */
export interface JinjaFile {
  /** What tags call it. The prompt's own template has no name. */
  name?: string;
  body: JinjaNode[];
  tokens: Token[];
  comments: string[];
  blocks: ReadonlyMap<string, Block>;
  references: FileReference[];
  mayExtend: boolean;
}

/** The library's syntax tree, whose classes it does not export, with our nodes for the tags that it lacks. */
export type JinjaNode =
  | Name
  | Call
  | Keyword
  | Binary
  | For
  | Block
  | FileNode
  | { type: "If"; test: JinjaNode; body: JinjaNode[]; alternate: JinjaNode[] }
  | { type: "Set"; assignee: JinjaNode; value: JinjaNode | null; body: JinjaNode[] }
  | { type: "Macro"; name: Name; args: Parameter[]; body: JinjaNode[] }
  | { type: "CallStatement"; call: Call; callerArgs: Parameter[] | null; body: JinjaNode[] }
  | { type: "FilterStatement"; filter: Name | Call; body: JinjaNode[] }
  | { type: "Break" | "Continue" }
  | { type: "StringLiteral"; value: string }
  | { type: "IntegerLiteral" | "FloatLiteral"; value: number }
  | { type: "ArrayLiteral" | "TupleLiteral"; value: JinjaNode[] }
  | { type: "ObjectLiteral"; value: Map<JinjaNode, JinjaNode> }
  | { type: "MemberExpression"; object: JinjaNode; property: JinjaNode; computed: boolean }
  | { type: "SliceExpression"; start?: JinjaNode; stop?: JinjaNode; step?: JinjaNode }
  | { type: "FilterExpression"; operand: JinjaNode; filter: Name | Call }
  | { type: "UnaryExpression"; operator: Token; argument: JinjaNode }
  | { type: "SelectExpression"; lhs: JinjaNode; test: JinjaNode }
  | { type: "Ternary"; condition: JinjaNode; trueExpr: JinjaNode; falseExpr: JinjaNode }
  | { type: "SpreadExpression" | "KeywordSpreadExpression"; argument: JinjaNode };

export function bodiesOf(node: JinjaNode): JinjaNode[][] {
  if (node.type === "If") return [node.body, node.alternate];
  if (node.type === "For") return [node.body, node.defaultBlock];
  return "body" in node ? [node.body] : [];
}

/** Whether it still runs after `extends`. Text, values and blocks do not. */
export const isStatement = ({ type }: JinjaNode): boolean =>
  /^(?:If|For|Set|Macro|Import|Include|FilterStatement)$/.test(type);

export const filterParts = (filter: Name | Call): [name: string, args: JinjaNode[]] =>
  filter.type === "Identifier" ? [filter.value, []] : [(filter.callee as Name).value ?? "", filter.args];

/** The names that a `with` block binds, if this is the filter that stands for one. */
export function bindingsOf(filter: Name | Call): Keyword[] | undefined {
  const [name, args] = filterParts(filter);
  return name === "with" ? (args as Keyword[]) : undefined;
}

export const parameterName = (parameter: Parameter): string =>
  parameter.type === "Identifier" ? parameter.value : parameter.key.value;

/** The parser reads `for x in items if test` as a loop over `items if test`. */
export const loopParts = ({ iterable }: For): [items: JinjaNode, test?: JinjaNode] =>
  iterable.type === "SelectExpression" ? [iterable.lhs, iterable.test] : [iterable];

/** A path as it is written, for an error. A computed key is left out, because values may be private. */
export function pathOf(node: JinjaNode): string[] {
  if (node.type === "Identifier" || node.type === "StringLiteral" || node.type === "IntegerLiteral")
    return [`${node.value}`];
  if (node.type !== "MemberExpression") return ["…"];
  const isComputed = node.computed && !node.property.type.endsWith("Literal");
  return [...pathOf(node.object), ...(isComputed ? ["…"] : pathOf(node.property))];
}

/** The first path that an expression prints or works on. Text and statements have none. */
export function subjectOf(node: JinjaNode): JinjaNode | undefined {
  switch (node.type) {
    case "Identifier":
    case "MemberExpression":
      return node;
    case "FilterExpression":
      return subjectOf(node.operand);
    case "CallExpression":
      return node.callee.type === "MemberExpression" ? subjectOf(node.callee.object) : undefined;
    case "BinaryExpression":
      return subjectOf(node.left) ?? subjectOf(node.right);
    case "SelectExpression":
      return subjectOf(node.lhs);
    case "Ternary":
      return subjectOf(node.trueExpr) ?? subjectOf(node.falseExpr) ?? subjectOf(node.condition);
    default:
      return undefined;
  }
}
