import type { BlockNode, Branch, Expression, MarkerNode, Name, Range, TextNode, ValueNode } from "../tree.js";
import type { SyntaxFault } from "./faults.js";

/* What a source's tree has beyond a pack's: ranges, and the nodes that the linker settles. */

interface Located {
  /** The node's tag, or its text before any trimming. For a block, the opening tag. */
  range: Range;
}

export interface SourceText extends TextNode, Located {
  /** It starts a line of its template, so an indented fragment is indented here. */
  opensLine: boolean;
  /** It is the inside of a raw block. */
  isRaw?: boolean;
}

export type SourceValue = ValueNode & Located;
export type SourceMarker = MarkerNode & Located;
export type SourceBranch = Branch<SourceNode> & Located;

export interface SourceBlock extends BlockNode<SourceNode>, Located {
  branches: SourceBranch[];
  /** The closing tag, unless the block is never closed. */
  closing?: Range;
}

export interface NamedArgument {
  name: Required<Name>;
  value: Expression;
}

export interface InclusionNode extends Located {
  kind: "inclusion";
  /** It may hold variables, as `persona_{{region}}` does. Its range is the name as it is written, without quotes. */
  name: Required<Name>;
  /** The versions that an `import` accepts. */
  versions?: string;
  /** In `{{> card user}}`, the fragment reads its names from `user`. */
  context?: Expression;
  /** As in `{{> card title=x}}`. */
  args: NamedArgument[];
  /** The fragment keeps its last line break and is not indented. */
  isVerbatim: boolean;
  /** Set if the tag has a line to itself. */
  line?: { indent: string; hasBreak: boolean };
}

/** An `#ECP-` block. */
export interface ConditionalNode extends Located {
  kind: "conditional";
  axis: "MODEL" | "ENV";
  names: string[];
  isNegated: boolean;
  body: SourceNode[];
  closing?: Range;
}

/** The backslash that turns a tag into text. It prints nothing itself, and the tag is the start of the next text. */
export interface EscapeNode extends Located {
  kind: "escape";
  /** What the tag would have held, if that is one word. */
  name: string;
}

/** A tag that is broken or unfinished, as most are while they are being typed. */
export interface ErrorNode extends Located {
  kind: "error";
  fault: SyntaxFault;
}

export type SourceNode =
  SourceText | SourceValue | SourceMarker | SourceBlock | InclusionNode | ConditionalNode | EscapeNode | ErrorNode;
