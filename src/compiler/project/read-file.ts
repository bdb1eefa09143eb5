import { posix } from "node:path";
import type { Files } from "../../support/files.js";
import { isDataFile } from "../data/read.js";
import type { Finding } from "../diagnostics/finding.js";
import { type Entry, isInTools } from "../formats/entries.js";
import { isTextFile, type ReadOptions, readSource } from "../formats/read.js";
import { isProseOrTemplate, mayHoldPrompt } from "./file-types.js";
import type { ChosenFormat } from "./format-choice.js";
import { unreadable } from "./unreadable.js";

export interface LoadedFile {
  entries: Entry[];
  findings: Finding[];
}

/** What each file held when it was last read, so that a rebuild parses only the files whose bytes changed. */
export type FileCache = Map<string, LoadedFile & { bytes: Uint8Array; others: OtherFiles }>;

/** The other files that reading one asked for, with what they held. */
type OtherFiles = Map<string, Uint8Array | undefined>;

const bytesOf = (files: Files, file: string): Uint8Array | undefined =>
  files.kindOf(file) === "file" ? files.read(file) : undefined;

const isEqual = (a: Uint8Array, b: Uint8Array): boolean => a === b || Buffer.compare(a, b) === 0;

function areUnchanged(others: OtherFiles, files: Files): boolean {
  if (others.size === 0) return true;
  try {
    return [...others].every(([file, old]) => {
      const bytes = bytesOf(files, file);
      return old && bytes ? isEqual(old, bytes) : old === bytes;
    });
  } catch {
    // Reading the file again meets the same error, and reports it.
    return false;
  }
}

const NO_SOURCE =
  /^(?:readme(?:\.[a-z]{2}(?:-[a-z]+)?)?\.(?:md|txt)|package(?:-lock)?\.json|[tj]sconfig.*\.json|promptpack\.(?:config|lock|recordings|schemas)\.json|.*\.pack\.json)$/i;

/** Only in capitals, because a prompt may well be called `changelog`. */
const NOTICE = /^(?:LICEN[CS]E|CHANGELOG)\.(?:md|txt)$/;

const isPassedOver = (file: string): boolean =>
  [NO_SOURCE, NOTICE].some((pattern) => pattern.test(posix.basename(file)));

/** Whether a file that was found in a folder, not named by anyone, is read. */
export function isSourceFile(file: string, chosen?: ChosenFormat): boolean {
  if (isPassedOver(file)) return false;
  if (chosen && (chosen.isExact || isProseOrTemplate(file))) return true;
  return isDataFile(file) || (isTextFile(file) && !isInTools(file));
}

/** Whether it would surprise someone that this file, which is no source, is not read. */
export const isWorthMention = (file: string): boolean =>
  mayHoldPrompt(file) &&
  !isPassedOver(file) &&
  !isInTools(file) &&
  !/^(?:readme\.|licen[cs]e\.|(?:pyproject|cargo)\.toml$)/i.test(posix.basename(file));

export function loadFile(
  files: Files,
  file: string,
  { expected, format, isFound }: ReadOptions,
  cache?: FileCache,
): LoadedFile {
  let bytes: Uint8Array;
  try {
    bytes = files.read(file);
  } catch (error) {
    return { entries: [], findings: [unreadable(file, error)] };
  }
  const key = `${expected},${format},${isFound}:${file}`;
  const cached = cache?.get(key);
  if (cached && isEqual(cached.bytes, bytes) && areUnchanged(cached.others, files)) {
    // The next reading most likely gets these very bytes, and then compares nothing.
    cached.bytes = bytes;
    return cached;
  }
  const others: OtherFiles = new Map();
  const readFile = (other: string): Uint8Array | undefined => {
    // If the read throws, this entry makes the next build try again.
    others.set(other, undefined);
    others.set(other, bytesOf(files, other));
    return others.get(other);
  };
  const findings: Finding[] = [];
  const entries = readSource(file, bytes, { expected, format, isFound, readFile }, (finding) => findings.push(finding));
  const loaded = { entries, findings, bytes, others };
  cache?.set(key, loaded);
  return loaded;
}
