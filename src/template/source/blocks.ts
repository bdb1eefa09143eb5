import type { Opening, Range } from "../tree.js";
import type { SyntaxFault } from "./faults.js";
import { SOURCE_LIMITS } from "./limits.js";
import type { ConditionalNode, SourceBlock, SourceNode } from "./nodes.js";

interface OpenBlock {
  node: SourceBlock | ConditionalNode;
  /** How its two tags are written, for errors. */
  opener: string;
  closer: string;
  /** The list that holds the block. */
  outer: SourceNode[];
}

/** Builds a tree from nodes in source order, and matches each block's tags up. */
export class TreeBuilder {
  readonly root: SourceNode[] = [];
  readonly faults: SyntaxFault[] = [];
  /** No reader could recurse through the tree. */
  isTooDeep = false;
  private body = this.root;
  private readonly open: OpenBlock[] = [];

  add(node: SourceNode): void {
    this.body.push(node);
  }

  /** Keeps a faulty tag in the tree. */
  addError(fault: SyntaxFault, tag: Range): void {
    this.faults.push(fault);
    this.add({ kind: "error", fault, range: tag });
  }

  enter(node: OpenBlock["node"], body: SourceNode[], opener: string, closer: string): void {
    const limit = SOURCE_LIMITS.blockDepth;
    if (this.open.length === limit) {
      this.isTooDeep = true;
      this.faults.push({ code: "limit-exceeded", what: "nested blocks", limit, range: node.range });
    }
    this.add(node);
    this.open.push({ node, opener, closer, outer: this.body });
    this.body = body;
  }

  /** Starts an `else if`, or without an opening an `else`. */
  branch(opening: Opening | undefined, range: Range): void {
    const block = this.open.at(-1)?.node;
    if (block?.kind !== "block" || block.otherwise) {
      this.unexpected("{{else}}", range);
      return;
    }
    this.body = [];
    if (opening) block.branches.push({ ...opening, range, body: this.body });
    else block.otherwise = this.body;
  }

  leave(closer: string, range: Range): void {
    const index = this.open.findLastIndex((open) => open.closer === closer);
    if (index < 0) this.unexpected(closer, range);
    else this.abandonFrom(index + 1);
    // A closer that fits nothing is most likely the open block's own, misspelled.
    const closed = index >= 0 || closer[0] === this.open.at(-1)?.closer[0] ? this.open.pop() : undefined;
    if (!closed) return;
    closed.node.closing = range;
    this.body = closed.outer;
  }

  /** Reports the open blocks from this depth on as never closed. */
  abandonFrom(index: number): void {
    for (const { node, opener, closer } of this.open.splice(index))
      this.faults.push({ code: "block-unclosed", opener, closer, range: node.range });
  }

  private unexpected(tag: string, range: Range): void {
    const open = this.open.at(-1);
    this.addError({ code: "block-unexpected", tag, expected: open?.closer, openBlock: open?.node.range, range }, range);
  }
}
