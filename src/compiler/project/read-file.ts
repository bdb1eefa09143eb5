import { posix } from "node:path";
import type { Files } from "../../support/files.js";
import { isDataFile, readData } from "../data/read.js";
import { decodeText } from "../data/text.js";
import { fileEmpty, fileUnreadable } from "../diagnostics/catalogue/files.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import type { Entry, EntryKind } from "../formats/entries.js";
import { readManifest } from "../formats/manifest.js";
import { isTextFile, readMarkdown } from "../formats/markdown.js";
import { unreadable } from "./unreadable.js";

export interface LoadedFile {
  entries: Entry[];
  findings: Finding[];
}

/** What each file held when it was last read, so that a rebuild parses only the files whose bytes changed. */
export type FileCache = Map<string, LoadedFile & { bytes: Uint8Array }>;

const NO_SOURCE =
  /^(?:readme(?:\.[a-z]{2}(?:-[a-z]+)?)?\.(?:md|txt)|package(?:-lock)?\.json|[tj]sconfig.*\.json|promptpack\.(?:config|lock|recordings)\.json|.*\.pack\.json)$/i;

/** Only in capitals, because a prompt may well be called `changelog`. */
const NOTICE = /^(?:LICEN[CS]E|CHANGELOG)\.(?:md|txt)$/;

/** Whether a file that was found in a folder, not named by anyone, is read. */
export function isSourceFile(file: string): boolean {
  if ([NO_SOURCE, NOTICE].some((pattern) => pattern.test(posix.basename(file)))) return false;
  return isDataFile(file) || (isTextFile(file) && !/^tools\//i.test(file));
}

function parseFile(file: string, bytes: Uint8Array, expected: EntryKind | undefined, report: Report): Entry[] {
  if (isDataFile(file) && bytes.every((byte) => byte <= 0x20)) report(fileEmpty(textPlace(file, ""), {}));
  if (isDataFile(file))
    return readData(file, bytes, report).flatMap((document) => readManifest(document, expected, report));
  if (!isTextFile(file) && expected !== "fragment") {
    report(fileUnreadable(undefined, { path: file, reason: "sources are YAML, JSON, Markdown or text files" }));
    return [];
  }
  const text = decodeText(file, bytes, report);
  return text === undefined ? [] : readMarkdown(file, text, expected, report);
}

export function loadFile(files: Files, file: string, expected: EntryKind | undefined, cache?: FileCache): LoadedFile {
  let bytes: Uint8Array;
  try {
    bytes = files.read(file);
  } catch (error) {
    return { entries: [], findings: [unreadable(file, error)] };
  }
  const key = `${expected}:${file}`;
  const cached = cache?.get(key);
  if (cached && Buffer.compare(cached.bytes, bytes) === 0) return cached;
  const findings: Finding[] = [];
  const loaded = { entries: parseFile(file, bytes, expected, (finding) => findings.push(finding)), findings };
  cache?.set(key, { ...loaded, bytes });
  return loaded;
}
