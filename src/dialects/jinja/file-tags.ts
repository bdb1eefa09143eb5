import { type FileReference, TemplateSyntaxError } from "../template.js";
import { type Block, bodiesOf, type FileNode, type JinjaNode, type Token } from "./syntax.js";

/*
 * The library knows no tag that joins templates. Each is read here, and stands in the library's tree under a name that
 * no template can spell, until `restore` puts its node there.
 */

export const FILE_TAGS = ["include", "import", "from", "extends"];

const FORMS: Record<string, string> = {
  include: '{% include "file" %}, which may end in "ignore missing" and then "with context" or "without context"',
  import: '{% import "file" as name %}',
  from: '{% from "file" import name, other as alias %}',
  extends: '{% extends "file" %}',
  block: '{% block name %}, which may end in "scoped" and then "required"',
  endblock: "{% endblock %}, or repeat the block's own name",
};

/** The tokens of one tag, from its name to its closer. */
class TagReader {
  private index = 1;
  readonly tag: Token;

  constructor(private readonly tokens: Token[]) {
    this.tag = tokens[0] as Token;
  }

  private get next(): Token {
    return this.tokens[this.index] as Token;
  }

  private fault(): TemplateSyntaxError {
    const { value } = this.tag;
    return new TemplateSyntaxError(`this ${value} is malformed`, `Write ${FORMS[value]}.`, this.next);
  }

  take(type: string): Token | undefined {
    return this.next.type === type ? this.tokens[this.index++] : undefined;
  }

  /** Takes these words, if they all come next. */
  words(...words: string[]): boolean {
    const follows = words.every((word, offset) => {
      const token = this.tokens[this.index + offset];
      return token?.type === "Identifier" && token.value === word;
    });
    if (follows) this.index += words.length;
    return follows;
  }

  name(after?: string): string {
    const token = after === undefined || this.words(after) ? this.take("Identifier") : undefined;
    if (!token) throw this.fault();
    return token.value;
  }

  /** Whether the tag hands its names on, if it says. */
  context(): boolean | undefined {
    if (this.words("with", "context")) return true;
    return this.words("without", "context") ? false : undefined;
  }

  file(): FileReference {
    const { start } = this.next;
    const isList = this.tag.value === "include" && !!(this.take("OpenSquareBracket") ?? this.take("OpenParen"));
    const names: string[] = [];
    do {
      const name = this.take("StringLiteral");
      if (name) names.push(name.value);
    } while (isList && this.take("Comma"));
    const isClosed = !isList || (this.take("CloseSquareBracket") ?? this.take("CloseParen"));
    const isComputed = /Operator|Pipe|Dot/.test(this.next.type) || this.next.value === "if";
    if (names.length === 0 || !isClosed || isComputed) {
      const advice = "Files go into the pack at build time. Put each name in quotes, and choose with {% if %}.";
      throw new TemplateSyntaxError("only a render would know this file's name", advice, this.next);
    }
    return { names, start, end: (this.tokens[this.index - 1] as Token).end };
  }

  end(): void {
    if (!this.take("CloseStatement")) throw this.fault();
  }
}

function readFromImport(reader: TagReader, file: FileReference): FileNode {
  const names = new Map<string, string>();
  let name: string | undefined = reader.name("import");
  let hasContext: boolean | undefined;
  while (name !== undefined) {
    names.set(reader.words("as") ? reader.name() : name, name);
    const hasMore = reader.take("Comma");
    hasContext = reader.context();
    name = hasMore && hasContext === undefined ? reader.name() : undefined;
  }
  return { type: "Import", file, names, hasContext: hasContext ?? false };
}

function readFileTag(reader: TagReader): FileNode {
  const tag = reader.tag.value;
  const file = reader.file();
  if (tag === "extends") return { type: "Extends", file };
  if (tag === "include") {
    file.isOptional = reader.words("ignore", "missing");
    return { type: "Include", file, hasContext: reader.context() ?? true };
  }
  file.isImport = true;
  if (tag === "from") return readFromImport(reader, file);
  return { type: "Import", file, alias: reader.name("as"), names: new Map(), hasContext: reader.context() ?? false };
}

export class FileTags {
  readonly references: FileReference[] = [];
  readonly blocks = new Map<string, Block>();
  private readonly nodes = new Map<string, FileNode | Block>();
  private readonly openBlocks: string[] = [];

  /** The same tokens, with something that the library can parse in place of each such tag. */
  hide(tokens: Token[]): Token[] {
    const result: Token[] = [];
    for (let index = 0; index < tokens.length; index++) {
      const opener = tokens[index] as Token;
      if (opener.type !== "OpenStatement" || !Object.hasOwn(FORMS, tokens[index + 1]?.value ?? "")) {
        result.push(opener);
        continue;
      }
      const start = index + 1;
      while (tokens[index]?.type !== "CloseStatement") index++;
      const reader = new TagReader(tokens.slice(start, index + 1));
      result.push(...this.standIn(reader, opener, tokens[index] as Token));
      reader.end();
    }
    return result;
  }

  restore(nodes: JinjaNode[]): void {
    if (this.nodes.size === 0) return;
    for (const [index, node] of nodes.entries()) {
      for (const body of bodiesOf(node)) this.restore(body);
      const name = node.type === "FilterStatement" ? node.filter : node;
      const hidden = name.type === "Identifier" ? this.nodes.get(name.value) : undefined;
      if (hidden?.type === "Block" && node.type === "FilterStatement") hidden.body = node.body;
      if (hidden) nodes[index] = hidden;
    }
  }

  private standIn(reader: TagReader, opener: Token, closer: Token): Token[] {
    const { tag } = reader;
    if (tag.value === "endblock") {
      reader.words(this.openBlocks.pop() ?? "");
      return [opener, { ...tag, value: "endfilter" }, closer];
    }
    const key = { ...tag, value: `tag ${this.nodes.size}` };
    if (tag.value === "block") {
      this.nodes.set(key.value, this.readBlock(reader));
      return [opener, { ...tag, value: "filter" }, key, closer];
    }
    const node = readFileTag(reader);
    this.nodes.set(key.value, node);
    this.references.push(node.file);
    return [{ ...opener, type: "OpenExpression" }, key, { ...closer, type: "CloseExpression" }];
  }

  private readBlock(reader: TagReader): Block {
    const name = reader.name();
    const span = reader.tag;
    if (this.blocks.has(name)) throw new TemplateSyntaxError(`it has two blocks "${name}"`, "Rename one.", span);
    const isScoped = reader.words("scoped");
    const block: Block = { type: "Block", name, isScoped, isRequired: reader.words("required"), span, body: [] };
    this.blocks.set(name, block);
    this.openBlocks.push(name);
    return block;
  }
}
