import type { HelperName } from "./helpers/index.js";

/* The one tree of the template language. The parser of sources, the parser of packs and the linker all build it. */

/** Offsets into a text, in UTF-16 units. */
export interface Range {
  start: number;
  end: number;
}

/** Only what was parsed from a source has a range. */
export interface Name {
  text: string;
  range?: Range;
}

export interface PathExpression {
  kind: "path";
  /** It starts with `@`, as `@index` and `@root.name` do. */
  isData: boolean;
  /** The number of `../` steps. */
  up: number;
  /** It starts with `this`, `./` or `../`, so it names no block parameter and no fragment. */
  isScoped: boolean;
  segments: Name[];
  /** As a pack spells it, for errors. */
  spelling?: string;
  range?: Range;
}

export interface LiteralExpression {
  kind: "literal";
  value: string | number | boolean | null;
  range?: Range;
}

export interface CallExpression {
  kind: "call";
  helper: HelperName;
  args: Expression[];
  range?: Range;
  helperRange?: Range;
}

export type Expression = PathExpression | LiteralExpression | CallExpression;

export const BLOCK_NAMES = ["if", "unless", "each", "with"] as const;
export type BlockName = (typeof BLOCK_NAMES)[number];

/** What a block's opening tag, or one of its `else if` tags, says. */
export interface Opening {
  name: BlockName;
  subject: Expression;
  /** The names in `as |item index|`. */
  parameters: Name[];
}

export interface Branch<Child> extends Opening {
  body: Child[];
}

export interface BlockNode<Child> {
  kind: "block";
  /** The first whose subject holds is rendered. */
  branches: Branch<Child>[];
  otherwise?: Child[];
  /** Its tags have lines of their own. This is only layout: the texts around them are already trimmed. */
  isStandalone?: boolean;
}

export interface TextNode {
  kind: "text";
  text: string;
}

export interface ValueNode {
  kind: "value";
  expression: Expression;
  /** The tag as a pack spells it, which `onMissing: "keep"` prints. */
  spelling?: string;
}

/** Starts a message. */
export interface RoleNode {
  kind: "role";
  role: Expression;
}

/** Adds an image, a sound, a video or a document to a message. */
export interface MediaNode {
  kind: "media";
  url: Expression;
  contentType?: Expression;
}

/** Ends the part of a prompt that a provider should cache. */
export interface CacheNode {
  kind: "cache";
}

/** A tag that gives a prompt structure and prints nothing. */
export type MarkerNode = RoleNode | MediaNode | CacheNode;
export type LeafNode = TextNode | ValueNode | MarkerNode;

/** All that a pack's template can hold. A source can hold more, which the linker settles. */
export type TemplateNode = LeafNode | BlockNode<TemplateNode>;

export const isMarker = (node: { kind: string }): node is MarkerNode =>
  node.kind === "role" || node.kind === "media" || node.kind === "cache";

export const holdsMarker = (nodes: readonly TemplateNode[] = []): boolean =>
  nodes.some((node) =>
    node.kind === "block"
      ? node.branches.some(({ body }) => holdsMarker(body)) || holdsMarker(node.otherwise)
      : isMarker(node),
  );

/** A name that needs no `[brackets]` and is no keyword. */
export const SIMPLE_NAME = /^(?!(?:this|true|false|null|undefined|else)$)[\p{L}_$][\p{L}\p{M}\p{N}_$-]*$/u;

export const keysOf = ({ segments }: PathExpression): string[] => segments.map(({ text }) => text);

/** The plain path `a.b.c`. */
export const plainPath = (keys: string[]): PathExpression => ({
  kind: "path",
  isData: false,
  up: 0,
  isScoped: false,
  segments: keys.map((text) => ({ text })),
});

/** The name, if the expression is nothing more than one. */
export const bareName = (expression: Expression): string | undefined =>
  expression.kind === "path" && !expression.isData && !expression.isScoped && expression.segments.length === 1
    ? expression.segments[0]?.text
    : undefined;
