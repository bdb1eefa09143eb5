import type { Mention, Span } from "../template.js";
import type { Token } from "./syntax.js";

/** Where one file spells its names. The syntax tree has no positions, so a name stands at its first token. */
export class Names {
  /** Each token that is no key, filter or keyword argument. */
  readonly mentions: Mention[] = [];
  readonly macros = new Set<string>();
  private readonly spans = new Map<string, Span>();

  constructor(
    private readonly tokens: Token[],
    private readonly file: string | undefined,
  ) {
    for (const [index, { type, value, start, end }] of tokens.entries()) {
      const before = tokens[index - 1];
      const after = tokens[index + 1];
      if (type !== "Identifier" || /Dot|Pipe|OpenStatement/.test(before?.type ?? "") || after?.type === "Equals")
        continue;
      if (before?.value === "macro") this.macros.add(value);
      this.mentions.push({ name: value, start, end });
      if (!this.spans.has(value)) this.spans.set(value, { start, end });
    }
  }

  spanOf(name: string): Span {
    return this.locate(this.spans.get(name));
  }

  spanOfMethod(name: string): Span {
    const { tokens } = this;
    return this.locate(tokens.find(({ value }, index) => value === name && tokens[index - 1]?.type === "Dot"));
  }

  /** The first use of a filter that has arguments, by preference one with all of these words. */
  spanOfFilter(name: string, words: string[]): Span {
    const { tokens } = this;
    const argumentsAt = (index: number): string[] => {
      const end = tokens.findIndex(({ depth }, at) => at > index + 1 && depth === tokens[index]?.depth);
      return tokens.slice(index + 2, end).map(({ value }) => value);
    };
    const isUse = ({ value }: Token, index: number): boolean => value === name && tokens[index + 1]?.value === "(";
    const exact = tokens.find(
      (token, index) => isUse(token, index) && words.every((word) => argumentsAt(index).includes(word)),
    );
    return this.locate(exact ?? tokens.find(isUse));
  }

  locate({ start, end }: Span = { start: 0, end: 0 }): Span {
    return { start, end, file: this.file };
  }
}
