import { applyEdits, format } from "jsonc-parser";
import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { type ComponentChild, h, type JSX } from "preact";
import { useMemo } from "preact/hooks";
import { parseJson } from "../../../../runtime/objects.js";

/** Markdown takes more than linear time for some texts, so a longer answer is shown as it is. */
const LONGEST_FORMATTED = 30_000;

/** Only the spacing changes, so a long number or a repeated key shows as the model wrote it. */
function indentedJson(text: string): string | undefined {
  if (!/^\s*[[{]/.test(text) || parseJson(text) === undefined) return undefined;
  return applyEdits(text.trim(), format(text.trim(), undefined, { tabSize: 2, insertSpaces: true }));
}

const nodesOf = (tokens: Token[] = []): ComponentChild[] => tokens.map((token) => nodeOf(token as MarkedToken));

const rowOf = (cells: Tokens.TableCell[], tag: "th" | "td"): ComponentChild =>
  h("tr", null, ...cells.map(({ tokens }) => h(tag, null, ...nodesOf(tokens))));

/** Markdown drops the cells of a row that is longer than the header. */
const hasSurplusCells = ({ raw, header }: Tokens.Table): boolean =>
  raw.split("\n").some((row) => row.replace(/^\s*\||\|\s*$/g, "").split(/(?<!\\)\|/).length > header.length);

/** No element gets an address or markup from the answer, so nothing in it can run or load anything. */
function nodeOf(token: MarkedToken): ComponentChild {
  switch (token.type) {
    case "space":
    case "def":
      return token.raw.trim() && <p class="muted">{token.raw}</p>;
    case "heading":
      return h("p", { class: `heading level-${token.depth}` }, ...nodesOf(token.tokens));
    case "paragraph":
      return h("p", null, ...nodesOf(token.tokens));
    case "strong":
    case "em":
    case "del":
    case "blockquote":
      return h(token.type, null, ...nodesOf(token.tokens));
    case "list":
      return token.ordered ? h("ol", null, ...nodesOf(token.items)) : h("ul", null, ...nodesOf(token.items));
    case "list_item":
      // Markdown would count from the first number, but the model's own numbers may be the answer.
      return h("li", { value: /^\s*(\d+)/.exec(token.raw)?.[1] }, ...nodesOf(token.tokens));
    case "table":
      if (hasSurplusCells(token)) return <pre>{token.raw}</pre>;
      return (
        <table class="table">
          <thead>{rowOf(token.header, "th")}</thead>
          <tbody>{token.rows.map((cells) => rowOf(cells, "td"))}</tbody>
        </table>
      );
    case "code":
      return <pre class="code">{(token.lang === "json" && indentedJson(token.text)) || token.text}</pre>;
    case "codespan":
      return <code>{token.text}</code>;
    case "link":
      return token.raw === token.text ? token.text : [h("u", null, ...nodesOf(token.tokens)), ` (${token.href})`];
    case "hr":
    case "br":
      return h(token.type, null);
    case "escape":
      return token.text;
    case "text":
      return token.tokens ? nodesOf(token.tokens) : token.text;
    default:
      return token.raw;
  }
}

function formatted(text: string): ComponentChild {
  const json = indentedJson(text);
  if (json !== undefined) return <pre class="json">{json}</pre>;
  try {
    return nodesOf(new Lexer().lex(text));
  } catch (error) {
    // Quotes or lists that are nested thousands deep overflow the stack.
    if (!(error instanceof Error && /stack|recursion/i.test(error.message))) throw error;
    return <pre>{text}</pre>;
  }
}

/** An answer as JSON or Markdown, or as it is. */
export function AnswerText({ text, isRaw }: { text: string; isRaw?: boolean }): JSX.Element {
  const content = useMemo(
    () => (isRaw || text.length > LONGEST_FORMATTED ? <pre>{text}</pre> : formatted(text)),
    [text, isRaw],
  );
  return <div class="answer">{content}</div>;
}
