import { SemanticTokensBuilder, SemanticTokenTypes as Types } from "vscode-languageserver";
import type { ProjectSymbol } from "../../compiler/service.js";
import type { TokenKind } from "../../template/editing/tokens.js";
import type { Offsets } from "../documents.js";
import type { Feature } from "../feature.js";
import type { Source } from "../workspace.js";

const TYPES: Record<TokenKind | ProjectSymbol["kind"] | "braces" | "comment", Types> = {
  braces: Types.macro,
  comment: Types.comment,
  keyword: Types.keyword,
  block: Types.keyword,
  helper: Types.function,
  path: Types.variable,
  variable: Types.variable,
  field: Types.property,
  parameter: Types.parameter,
  argument: Types.parameter,
  fragment: Types.namespace,
  tool: Types.method,
  prompt: Types.class,
  string: Types.string,
  constant: Types.number,
  punctuation: Types.operator,
};
const LEGEND = [...new Set(Object.values(TYPES))];

/** The type of each UTF-16 unit. Tags are painted first, then their words, then the names whose meaning is known. */
function paint({ symbols, file, document }: Source): (Types | undefined)[] {
  const types = new Array<Types | undefined>(document.getText().length);
  const fill = ({ start, end }: Offsets, type: Types): unknown => types.fill(type, start, end);
  for (const { kind, range, tokens } of symbols.tagsIn(file)) {
    fill(range, kind === "comment" ? TYPES.comment : TYPES.braces);
    for (const token of tokens) fill(token.range, TYPES[token.kind]);
  }
  for (const { range, symbols: meanings } of symbols.namesIn(file))
    if (meanings[0]) fill(range, TYPES[meanings[0].kind]);
  return types;
}

export const semanticTokens: Feature = ({ connection, workspace }) => {
  connection.languages.semanticTokens.on(async ({ textDocument }) => {
    const builder = new SemanticTokensBuilder();
    const [source] = await workspace.sources(textDocument);
    if (!source) return builder.build();
    const types = paint(source);
    // Not every editor takes a token that spans lines.
    for (const { 0: text, index } of source.document.getText().matchAll(/[^\r\n]+/g)) {
      const { line } = source.document.positionAt(index);
      for (let start = 0, end = 1; start < text.length; start = end++) {
        const type = types[index + start];
        while (end < text.length && types[index + end] === type) end++;
        if (type) builder.push(line, start, end - start, LEGEND.indexOf(type), 0);
      }
    }
    return builder.build();
  });
  return { semanticTokensProvider: { legend: { tokenTypes: LEGEND, tokenModifiers: [] }, full: true } };
};
