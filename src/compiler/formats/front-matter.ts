import { isRecord, type Values } from "../../runtime/values.js";
import { isShallow } from "../data/read.js";
import { type DataDocument, guessYaml, parseYaml } from "../data/yaml.js";
import { frontMatterUnclosed } from "../diagnostics/catalogue/files.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import type { TextInput } from "./format.js";

/** Offsets into a file's text. */
export interface Fences {
  /** Where the opening `---` starts. Only comments and blank lines stand above it. */
  opener: number;
  /** Where the closing `---` starts, and where the line below it does. Absent if the front matter is never closed. */
  closer?: { start: number; end: number };
}

export interface FenceOptions {
  /** Every `#` line above the front matter is a comment. Without this, one may be a Markdown heading above a rule. */
  hasNoHeadings?: boolean;
}

const BLOCK_COMMENTS = [
  { open: "<!--", close: "-->" },
  { open: "{{!--", close: "--}}" },
  { open: "{{!", close: "}}" },
  { open: "{#", close: "#}" },
  { open: "/*", close: "*/" },
];

/** What a comment at the top of a file says, and a heading does not. */
const NOTICE =
  /copyright|©|\(c\) \d{4}|SPDX-|licen[cs]ed (?:under|to)|licen[cs]e:|rights reserved|yaml-language-server:|do not edit|^#!|\bvim?:|-\*-/im;
const SETTING = /^(?:description|model|task_type|template_format|variables|parameters|config|inputs?):/m;
const STARTS_WITH_FIELD = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*(?:["']?[\w$][\w$.-]*["']?[ \t]*:\s|\{)/;

/** Tells the lines of front matter from prose between two rules. */
export const startsWithField = (yaml: string): boolean => STARTS_WITH_FIELD.test(yaml);

/** Where the first thing stands that is neither a comment nor white space. */
function skipComments(text: string): { end: number; hasHashLines: boolean } {
  const space = /\s*/y;
  let hasHashLines = false;
  let end = 0;
  for (;;) {
    space.lastIndex = end;
    end += space.exec(text)?.[0].length ?? 0;
    const isHashLine = text.startsWith("#", end);
    const comment =
      isHashLine || text.startsWith("//", end)
        ? { open: "", close: "\n" }
        : BLOCK_COMMENTS.find(({ open }) => text.startsWith(open, end));
    const close = comment ? text.indexOf(comment.close, end + comment.open.length) : -1;
    if (!comment || close < 0) return { end, hasHashLines };
    hasHashLines ||= isHashLine;
    end = close + comment.close.length;
  }
}

/** Finds a file's front matter, also below a licence or a line for an editor. It parses no YAML. */
export function findFences(text: string, { hasNoHeadings = false }: FenceOptions = {}): Fences | undefined {
  const { end: opener, hasHashLines } = skipComments(text);
  const fence = /^---[ \t]*$\n?/gm;
  fence.lastIndex = opener;
  if (!text.startsWith("---", opener) || fence.exec(text)?.index !== opener) return undefined;
  const yamlStart = fence.lastIndex;
  const closing = fence.exec(text);
  const fences = { opener, ...(closing && { closer: { start: closing.index, end: fence.lastIndex } }) };
  const comments = text.slice(0, opener);
  if (comments.trim() === "") return fences;
  // Below a comment, two rules with prose between them are text.
  const yaml = text.slice(yamlStart, closing?.index);
  if (!closing || !(startsWithField(yaml) || yaml === "")) return undefined;
  return !hasHashLines || hasNoHeadings || NOTICE.test(comments) || SETTING.test(yaml) ? fences : undefined;
}

/** The file up to its closing fence, with blanks for the comments above, so that YAML's positions are the file's. */
export const yamlWithin = (text: string, { opener, closer }: Fences): string =>
  text.slice(0, opener).replace(/[^\n]/g, " ") + text.slice(opener, closer?.start);

export interface Parts {
  /** An empty mapping for a file without any. */
  frontMatter: DataDocument<Values>;
  /** Where the body starts in the file: at its first line that is not blank, or at 0 without front matter. */
  offset: number;
  /** Absent for a file without front matter. */
  fences?: Fences;
}

/** Where the body starts below a closing fence. */
export const bodyStart = (text: string, closerEnd: number): number =>
  closerEnd + (/^(?:[ \t]*\n)*/.exec(text.slice(closerEnd))?.[0].length ?? 0);

/** A text file's front matter and body. Gives undefined once it has reported why the front matter cannot be read. */
export function splitFrontMatter(
  { file, text, mayGuess }: Pick<TextInput, "file" | "text" | "mayGuess">,
  report: Report,
  options?: FenceOptions,
): Parts | undefined {
  const empty = { value: {}, place: textPlace(file, text) };
  const fences = findFences(text, options);
  if (!fences || (!fences.closer && mayGuess)) return { frontMatter: empty, offset: 0 };
  const { opener, closer } = fences;
  if (!closer) return void report(frontMatterUnclosed(empty.place.within({ start: opener, end: opener + 3 }), {}));

  const faults: Finding[] = [];
  const yaml = yamlWithin(text, fences);
  const [document = empty] = mayGuess
    ? guessYaml(file, text, yaml)
    : parseYaml(file, text, (fault) => faults.push(fault), yaml);
  const { value, place } = document;
  faults.forEach(report);
  if (faults.length > 0 || !isShallow(document, report)) return;
  const offset = bodyStart(text, closer.end);
  if (isRecord(value)) return { frontMatter: { value, place }, offset, fences };
  if (mayGuess) return { frontMatter: empty, offset, fences };
  const advice = "Write it as name: value. If the dashes are meant as a rule, put an empty front matter above them.";
  return void report(fieldInvalid(place, { field: "Front matter", problem: "must be a mapping", advice }));
}
