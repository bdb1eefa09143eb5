import { yaml, yamlFrontmatter } from "@codemirror/lang-yaml";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type EditorState, type Extension, Prec } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { jinjaStatements } from "../../../dialects/jinja/statements.js";
import { classifyTags } from "../../../template/editing/tokens.js";

/** Only the marks that prompts use. A whole Markdown parser would bring those of HTML, CSS and JavaScript along. */
const markdown = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^#{1,6} .*/)) return "heading";
    if (stream.sol() && stream.match(/^\s*(?:[-*+>]|\d+\.)(?= )|^```.*/)) return "punctuation";
    if (stream.match(/^\*\*[^*]+\*\*/)) return "strong";
    if (stream.match(/^`[^`]+`/)) return "monospace";
    if (stream.match(/^<\/?[A-Za-z][\w-]*>/)) return "propertyName";
    if (!stream.match(/^[^*`<]+/)) stream.next();
    return null;
  },
});

const highlighting = HighlightStyle.define([
  { tag: tags.propertyName, class: "syntax-key" },
  { tag: [tags.comment, tags.meta, tags.punctuation, tags.special(tags.string)], class: "syntax-quiet" },
  { tag: [tags.heading, tags.strong], class: "syntax-strong" },
  { tag: [tags.monospace, tags.labelName, tags.typeName], class: "syntax-code" },
]);

const isData = (path: string): boolean => /\.(?:ya?ml|json)$/i.test(path);

/** A whole file as one template, with every offset kept. In YAML and JSON, an escaped quote is a template's plain one. */
export const templateText = (path: string, text: string): string =>
  isData(path) ? text.replaceAll('\\"', ' "') : text;

function tagMarks(path: string, { doc }: EditorState): DecorationSet {
  const text = templateText(path, doc.toString());
  const marks = [...classifyTags(text), ...jinjaStatements(text)].map(({ kind, range }) =>
    Decoration.mark({ class: `syntax-tag ${kind}` }).range(range.start, range.end),
  );
  return Decoration.set(marks, true);
}

const templateTags = (path: string): Extension =>
  EditorView.decorations.compute(["doc"], (state) => tagMarks(path, state));

/** JSON is YAML too. */
export const languageFor = (path: string): Extension => [
  isData(path) ? yaml() : yamlFrontmatter({ content: markdown }),
  syntaxHighlighting(highlighting),
  Prec.lowest(templateTags(path)),
];
