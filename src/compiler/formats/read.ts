import { PromptPackError } from "../../runtime/error.js";
import { extended } from "../../runtime/objects.js";
import { isRecord } from "../../runtime/values.js";
import { quote, suggest } from "../../support/wording.js";
import { isDataFile, readData } from "../data/read.js";
import { decodeText, lacksLastBreak } from "../data/text.js";
import type { DataDocument } from "../data/yaml.js";
import { fileEmpty, fileForeign, fileUnreadable, fileUnrecognised } from "../diagnostics/catalogue/files.js";
import { type Finding, isError, type Report } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import { type Entry, type EntryKind, isInTools } from "./entries.js";
import { isForeignData, knownTextOf } from "./foreign-files.js";
import { type DataFormat, hasExtension, type SourceFormat, type TextFormat, type TextInput } from "./format.js";
import { FORMATS } from "./index.js";

export interface ReadOptions {
  /** What the file's folder, or whoever named the file, says that it holds. */
  expected?: EntryKind;
  /** The name of a format. By default, the first format that matches. */
  format?: string;
  /** Reads on past faults in YAML or JSON. What that gives is for editors, and never for a pack. */
  mayGuess?: boolean;
  /** It lies in an included folder, and nobody has named it. So it may be another program's. */
  isFound?: boolean;
  readFile?: TextInput["readFile"];
}

const takesText = (format: SourceFormat): format is TextFormat => format.takes === "text";
const takesData = (format: SourceFormat): format is DataFormat => format.takes === "data";

const TEXT_EXTENSIONS = FORMATS.filter(takesText).flatMap(({ extensions }) => extensions);

export const isTextFile = (file: string): boolean => hasExtension(file, TEXT_EXTENSIONS);

function candidates(name: string | undefined): SourceFormat[] {
  if (name === undefined) return FORMATS;
  const named = FORMATS.filter((format) => format.name === name);
  if (named.length > 0) return named;
  const names = [...new Set(FORMATS.map((format) => format.name))];
  throw new PromptPackError("compile-failed", `There is no source format ${quote(name)}. ${suggest(name, names)}`);
}

/** Saving a prompt needs the format that read it. */
const markedWith = (format: SourceFormat, entries: Entry[], lacksLastBreak?: boolean): Entry[] =>
  entries.map((entry) => (entry.kind === "prompt" ? extended(entry, { format, lacksLastBreak }) : entry));

/** The entries of one YAML or JSON document, or of an object that a program gives. */
export function readDocument(document: DataDocument, options: ReadOptions, report: Report): Entry[] {
  const { value, place } = document;
  if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
    // A table of a thousand rows needs one warning.
    let isMentioned = false;
    const reportOnce: Report = (finding) => {
      const isMention = finding.code === fileUnrecognised.code;
      if (!isMention || !isMentioned) report(finding);
      isMentioned ||= isMention;
    };
    return value.flatMap((item, index) => readDocument({ value: item, place: place.at(index) }, options, reportOnce));
  }
  const input = extended(document, { file: place.source.file, expected: options.expected });
  const format = candidates(options.format)
    .filter(takesData)
    .find((candidate) => options.format !== undefined || candidate.matches(input));
  return format ? markedWith(format, format.read(input, report)) : [];
}

function readText(file: string, bytes: Uint8Array, options: ReadOptions, report: Report): Entry[] {
  const text = decodeText(file, bytes, report);
  if (text === undefined) return [];
  const input = {
    file,
    text,
    lacksLastBreak: lacksLastBreak(bytes),
    expected: options.expected,
    mayGuess: options.mayGuess,
    readFile: options.readFile,
  };
  const format = candidates(options.format)
    .filter(takesText)
    .find((candidate) => options.format !== undefined || candidate.matches(input));
  return format ? markedWith(format, format.read(input, report), input.lacksLastBreak) : [];
}

const mayBeForeign = (file: string, { isFound, expected }: ReadOptions): boolean =>
  isFound === true && expected === undefined && !isInTools(file);

function readDocuments(file: string, bytes: Uint8Array, options: ReadOptions, report: Report): DataDocument[] {
  const faults: Finding[] = [];
  const documents = readData(file, bytes, (fault) => faults.push(fault), options.mayGuess);
  const error = faults.find(isError);
  if (error && mayBeForeign(file, options) && isForeignData(file, bytes)) {
    report(fileForeign(error.place, { reason: `it shows no sign of a prompt and cannot be read. ${error.message}` }));
    return [];
  }
  for (const fault of faults) report(fault);
  return documents;
}

/** The entries of a source file. */
export function readSource(file: string, bytes: Uint8Array, options: ReadOptions, report: Report): Entry[] {
  const formats = candidates(options.format);
  if (formats.every(takesData) || (isDataFile(file) && formats.some(takesData))) {
    if (bytes.every((byte) => byte <= 0x20)) report(fileEmpty(textPlace(file, ""), {}));
    return readDocuments(file, bytes, options, report).flatMap((document) => readDocument(document, options, report));
  }
  const known = mayBeForeign(file, options) ? knownTextOf(file, bytes) : undefined;
  if (known) {
    report(fileForeign(textPlace(file, ""), { reason: `it seems to be ${known}.` }));
    return [];
  }
  // A fragment can be any text, such as a piece of SQL.
  if (isTextFile(file) || options.format !== undefined || options.expected === "fragment")
    return readText(file, bytes, options, report);
  const unknown = fileUnreadable(undefined, { path: file, reason: "no format reads files that end as it does" });
  report({ ...unknown, hint: "Name its format with --from, or in the config's formats." });
  return [];
}
