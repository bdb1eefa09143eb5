import { MarkupKind } from "vscode-languageserver";
import type { Explanation } from "../../compiler/service.js";
import { rangeIn } from "../documents.js";
import type { Feature } from "../feature.js";

/** A fence longer than any run of backticks inside it. */
function fenced(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** A description is plain text, which must not become a link or an image. */
const literal = (text: string): string => text.replace(/[\\`*_[\]<>#|~&]/g, "\\$&");

const asMarkdown = ({ heading, lines, text }: Explanation): string[] => [
  fenced(heading, "text"),
  ...lines.map(literal),
  ...(text ? [fenced(text, "handlebars")] : []),
];

const asPlainText = ({ heading, lines, text }: Explanation): string[] => [heading, ...lines, ...(text ? [text] : [])];

export const hover: Feature = ({ connection, workspace, client }) => {
  const takesMarkdown = client.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown) ?? false;
  connection.onHover(async ({ textDocument, position }) => {
    for (const { symbols, file, document } of await workspace.sources(textDocument)) {
      const found = symbols.hover(file, document.offsetAt(position));
      if (!found) continue;
      const value = found.explanations.flatMap(takesMarkdown ? asMarkdown : asPlainText).join("\n\n");
      const kind = takesMarkdown ? MarkupKind.Markdown : MarkupKind.PlainText;
      return { range: rangeIn(document, found.range), contents: { kind, value } };
    }
    return null;
  });
  return { hoverProvider: true };
};
