import type { SourceText } from "../../template/source/nodes.js";
import type { HistoryMarker, LinkedNode } from "./linked.js";

const BLANK_LINE_AT_END = /\n[ \t]*\r?\n$/;

/** The nodes of one template, as the linker writes them. */
export class Output {
  readonly root: (LinkedNode | HistoryMarker)[] = [];
  private body = this.root;
  /** The end of the text since the last tag, whose own line counts as one of text. */
  private tail = "";
  private dropsBlankLine = false;

  add(node: LinkedNode | HistoryMarker): void {
    this.body.push(node);
    this.tail = node.kind === "text" ? (this.tail + node.text.slice(-200)).slice(-200) : "";
    this.dropsBlankLine = false;
  }

  /** Sends what `write` adds into one of a block's bodies. */
  inside(body: LinkedNode[], isStandalone: boolean | undefined, write: () => void): void {
    const outer = this.body;
    const passTag = (): void => {
      this.tail = isStandalone ? "\n" : "";
      this.dropsBlankLine = false;
    };
    this.body = body;
    passTag();
    write();
    passTag();
    this.body = outer;
  }

  /** Adds a template's own text, with each of its lines indented. */
  addLines({ text: whole, opensLine, isRaw }: SourceText, indent: string, fragment: string | undefined): void {
    const text = this.dropsBlankLine ? whole.replace(/^[ \t]*\r?\n/, "") : whole;
    if (text === "" && text !== whole) {
      this.dropsBlankLine = false;
      return;
    }
    const indented = indent ? (opensLine ? indent : "") + text.replace(/\n(?!$)/g, `\n${indent}`) : text;
    if (indented) this.add({ kind: "text", text: indented, fragment, isRaw });
  }

  /** A block that is dropped between two blank lines takes one of them with it. */
  dropBlock(): void {
    this.dropsBlankLine = BLANK_LINE_AT_END.test(this.tail);
  }
}
