import { posix } from "node:path";
import { encodingOf } from "../../runtime/decode.js";
import { nearest } from "../../support/wording.js";

/* A repository's folders hold more than prompts. These tests tell other programs' files from our sources, broken or not. */

/** Enough to recognise a file by, even one in a legacy code page. */
const looseText = (bytes: Uint8Array): string => new TextDecoder(encodingOf(bytes)).decode(bytes);

/** In such a folder, a file is taken for a source of ours unless it shows that it is none. */
export const isInSourceFolder = (file: string): boolean => /(?:^|\/)(?:prompts?|fragments)\/|^tools\//i.test(file);

const PIP_LINE =
  /^(?:#.*|-{1,2}[a-z].*|[\w.+-]+:\/\/\S+.*|\.{1,2}(?:\/\S*)?|[\w.-]+(?:\[[\w,. -]*\])?\s*(?:[<>=!~]=.*|[<>@;#].*|\\)?)?$/;
const isPipList = (text: string): boolean => text.split(/\r?\n|\r/).every((line) => PIP_LINE.test(line.trim()));
const matching = (pattern: RegExp) => (text: string) => pattern.test(text);

/** A prompt may well be called `requirements` or `SECURITY`, so both the path and the text must fit. */
const KNOWN_TEXTS: { what: string; path: RegExp; fits(text: string): boolean }[] = [
  {
    what: "a list of Python packages",
    path: /(?:^|\/)(?:[\w.-]*(?:requirements|constraints)[\w.-]*|requirements\/[^/]+|runtime)\.txt$/i,
    fits: isPipList,
  },
  { what: "a part of a Python package", path: /\.(?:egg|dist)-info\//, fits: () => true },
  {
    what: "a file for web crawlers",
    path: /(?:^|\/)robots\.txt$/i,
    fits: matching(/^[ \t]*(?:user-agent|sitemap)\s*:/im),
  },
  { what: "a CMake script", path: /(?:^|\/)CMakeLists\.txt$/i, fits: matching(/^[ \t]*\w+ ?\(/m) },
  {
    what: "a licence",
    path: /(?:^|[/._-])(?:(?:un)?licen[cs]es?|copying|notices?|third[_-]?party[\w-]*)(?:[._-][\w.-]+)?\.(?:md|txt)$/i,
    fits: matching(
      /^[ \t#*]*(?:copyright (?:\(c\)|©|\d{4})|SPDX-|permission is hereby|(?:[\w.-]+ ){1,4}licen[cs]e[ *]*\r?$)/im,
    ),
  },
  {
    what: "a change log",
    path: /(?:^|\/)(?:change[_-]?log|changes|history|news|release[_-]?notes)\.(?:md|txt)$/i,
    fits: (text) => !text.includes("{{") && /^(?:#+ *)?\[?(?:v|version )?\d+\.\d+\.\d+\b/im.test(text),
  },
  {
    what: "a page for a project's contributors",
    path: /(?:^|\/)(?:CONTRIBUTING|CODE[_-]OF[_-]CONDUCT|SECURITY|SUPPORT|AUTHORS|MAINTAINERS)\.(?:md|txt)$/,
    fits: matching(/^#+ .*(?:contribut|code of conduct|security polic|reporting|support\r?$|authors|maintainers)/im),
  },
];

/** What a text file is, if it is a well-known one that is no prompt. */
export function knownTextOf(file: string, bytes: Uint8Array): string | undefined {
  const known = KNOWN_TEXTS.filter(({ path }) => path.test(file));
  const text = known.length > 0 ? looseText(bytes) : "";
  const hasFrontMatter = /^\s*---/.test(text);
  return hasFrontMatter ? undefined : known.find(({ fits }) => fits(text))?.what;
}

const KINDS = ["PromptConfig", "Fragment", "Tool"];
/** Only a prompt, a fragment or a tool has one of these. */
const OUR_WORDS =
  /\b(?:system_template|task_type|template_format|assembly_order|input_?schema|modelParameters|testData)\b|promptkit\./i;
/** A field at the top of YAML, or anywhere in JSON. */
const FIELD = /(?:^(?:- )?["']?|[{,][ \t]*"|^[ \t]*")([\w$.-]+)["']?[ \t]*:[ \t]*["']?([\w#.-]*)/gm;
/** Each holds the text or the schema of one of our sources, and is found in other files too. */
const MAIN_FIELDS = ["messages", "template", "content", "parameters", "spec", "prompt"];
/** A source that was cut off early has only these. */
const OPENING_FIELDS = ["$schema", "apiVersion", "kind", "metadata", "name", "description", "version", "model"];
const HELM_ACTION = /\{\{-?[^{}\n]{0,200}(?:\.(?:Values|Release|Chart)\b|\b(?:include|toYaml|define) ["$.])/;

/** Whether YAML or JSON that cannot be read is another program's. In doubt it is ours, so that its fault is an error. */
export function isForeignData(file: string, bytes: Uint8Array): boolean {
  const text = looseText(bytes);
  const fields = Array.from(text.matchAll(FIELD), ([, name = "", value = ""]) => ({ name, value }));
  const names = fields.map(({ name }) => name);
  const kinds = fields.flatMap(({ name, value }) => (name === "kind" && value ? value : []));
  const isOurKind = (kind: string): boolean => /prompt/i.test(kind) || KINDS.includes(kind) || !!nearest(kind, KINDS);
  if (/prompt/i.test(posix.basename(file)) || OUR_WORDS.test(text) || kinds.some(isOurKind)) return false;
  if (HELM_ACTION.test(text) || (kinds.length > 0 && names.includes("apiVersion"))) return true;
  if (isInSourceFolder(file) || names.some((name) => MAIN_FIELDS.includes(name))) return false;
  return names.some((name) => !OPENING_FIELDS.includes(name));
}
