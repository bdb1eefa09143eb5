import { type Document, type ErrorCode, isCollection, visit, type YAMLError } from "yaml";
import { yamlInvalid, yamlUnquotedTemplate } from "../diagnostics/catalogue/files.js";
import type { Finding } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";

type Wording = [problem: string, advice: string];

const QUOTE_IT = "If it is meant as text, put the value in quotes, or write it below a | sign.";
const INDENTATION: Wording = [
  "This line's indentation does not fit the lines around it.",
  "Fields of one mapping start in the same column, and the lines of a text are indented further than its field.",
];
const TABS: Wording = ["This line is indented with a tab, which YAML does not allow.", "Indent with spaces."];
const NO_FIELD: Wording = [
  "This line is neither a field nor a part of the value above it.",
  "Write name: value, with a space after the colon. A line of a text is indented like the lines above it.",
];
const TAG: Wording = ["YAML reads the ! here as a type tag, and promptpack knows no such type.", QUOTE_IT];
const ANCHOR: Wording = ["YAML reads this as an anchor or an alias, and it is not a valid one.", QUOTE_IT];

const WORDINGS: Partial<Record<ErrorCode, Wording>> = {
  ALIAS_PROPS: ANCHOR,
  BAD_ALIAS: ANCHOR,
  MULTIPLE_ANCHORS: ANCHOR,
  BAD_COLLECTION_TYPE: TAG,
  MULTIPLE_TAGS: TAG,
  TAG_RESOLVE_FAILED: TAG,
  BAD_INDENT: INDENTATION,
  TAB_AS_INDENT: TABS,
  KEY_OVER_1024_CHARS: NO_FIELD,
  MULTILINE_IMPLICIT_KEY: NO_FIELD,
  BAD_DIRECTIVE: ["YAML reads the % here as a directive, and does not know this one.", "Remove the line."],
  BAD_DQ_ESCAPE: [
    "This backslash starts no escape that double quotes allow.",
    "Double the backslash, or use single quotes, which keep it as it is.",
  ],
  BAD_SCALAR_START: ["A value without quotes cannot start with this character.", QUOTE_IT],
  BLOCK_AS_IMPLICIT_KEY: [
    "This value runs into another field: it holds a colon and a space, or the next line is indented too far.",
    QUOTE_IT,
  ],
  DUPLICATE_KEY: ["This field appears twice in one mapping.", "Remove one, or merge the two."],
  NON_STRING_KEY: ["A field's name must be plain text, not a mapping or a list.", QUOTE_IT],
};

/** The library uses a few codes for many faults, which only its messages tell apart. */
const BY_MESSAGE: [RegExp, Wording][] = [
  [/closing .quote/, ["This quotation is never closed.", "Add the closing quote."]],
  [/end with a \]/, ["This list is never closed.", "Add the closing ]."]],
  [/end with a \}/, ["This mapping is never closed.", "Add the closing }."]],
  [/Missing ,/, ["A comma is missing between two items.", `Add the comma. ${QUOTE_IT}`]],
  [/Implicit map keys|without - indicator/, NO_FIELD],
  [/indent/i, INDENTATION],
];

/** Text that is copied from a web page often has one in its indentation, or after a dash or a field's colon. */
const NO_BREAK_LAYOUT = /^[ -]*(?:[\w-]+:)?[\u00a0\u202f]/m;

/** The parser complains where it gave up, but the author needs the bracket or quote that was left open. */
function openerBefore(document: Document, position: number): number {
  let opener = position;
  visit(document, {
    Value(_key, node) {
      const [start = position, end = 0] = node.range ?? [];
      const isEnclosed = isCollection(node) ? node.flow : node.type?.startsWith("QUOTE");
      if (isEnclosed && start < position && end >= position - 1) opener = start;
    },
  });
  return opener;
}

export function yamlFault(file: string, text: string, error: YAMLError, document: Document): Finding {
  const isUnclosed = /closing .quote|end with a [\]}]/.test(error.message);
  const start = isUnclosed ? openerBefore(document, error.pos[0]) : error.pos[0];
  const end = isUnclosed ? start + 1 : error.pos[1];
  const lineStart = text.lastIndexOf("\n", start - 1) + 1;
  const line = text.slice(lineStart, text.indexOf("\n", start));
  const place = textPlace(file, text);

  // The parser may only notice on the next line.
  const from = text.lastIndexOf("\n", Math.max(0, lineStart - 2)) + 1;
  const blank = NO_BREAK_LAYOUT.exec(text.slice(from, lineStart + line.length));
  if (blank) {
    const at = from + blank.index + blank[0].length - 1;
    const problem = "This is a no-break space, which YAML reads as a letter.";
    return yamlInvalid(place.within({ start: at, end: at + 1 }), { problem, advice: "Type an ordinary space." });
  }
  const unquoted = /^(?:[ -]*[^\s"'{#][^:]*:\s+|\s*(?:-\s+)*)(?=\{\{)/.exec(line)?.[0].length;
  if (unquoted !== undefined && (error.code !== "BAD_INDENT" || line.slice(0, unquoted).trim())) {
    return yamlUnquotedTemplate(place.within({ start: lineStart + unquoted, end: lineStart + unquoted + 2 }), {});
  }
  const [problem, advice] = (/^ *\t/.test(line) && error.code !== "DUPLICATE_KEY" ? TABS : undefined) ??
    BY_MESSAGE.find(([pattern]) => pattern.test(error.message) && error.code !== "TAB_AS_INDENT")?.[1] ??
    WORDINGS[error.code] ?? ["YAML does not expect this here.", `Check the indentation and the quotes. ${QUOTE_IT}`];
  return yamlInvalid(place.within({ start, end }), { problem, advice });
}
