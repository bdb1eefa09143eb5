import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { parseJson } from "../compiler/data/json.js";
import { readData } from "../compiler/data/read.js";
import { decodeText } from "../compiler/data/text.js";
import type { DataDocument } from "../compiler/data/yaml.js";
import { jsonInvalid } from "../compiler/diagnostics/catalogue/files.js";
import { CompileError, toDiagnostics } from "../compiler/diagnostics/diagnostic.js";
import { type Finding, isError, type Report } from "../compiler/diagnostics/finding.js";
import { textPlace } from "../compiler/diagnostics/place.js";
import { normalPath } from "../compiler/project/files.js";
import { unreadable } from "../compiler/project/read-file.js";

type Parse<T = DataDocument[]> = (file: string, bytes: Uint8Array, report: Report) => T;

export const nameOf = (path: string): string => (path === "-" ? "<stdin>" : normalPath(path));

export const unreadableInput = (path: string, error: unknown): CompileError =>
  new CompileError(toDiagnostics([{ ...unreadable(nameOf(path), error), hint: "Check the path." }]));

export async function readInput<T>(path: string, parse: Parse<T>): Promise<T> {
  const file = nameOf(path);
  const bytes = await (path === "-" ? buffer(process.stdin) : readFile(path)).catch((error: unknown) => {
    throw unreadableInput(path, error);
  });
  const findings: Finding[] = [];
  const parsed = parse(file, bytes, (finding) => findings.push(finding));
  if (findings.some(isError)) throw new CompileError(toDiagnostics(findings));
  return parsed;
}

/** The documents of a JSON or YAML file that the command line names. Throws its diagnostics. */
export const readDataFile = (path: string): Promise<DataDocument[]> => readInput(path, readData);

/** Runtimes read a pack as JSON whatever its name, and it may be larger than any one source. */
export const parseLargeJson: Parse = (file, bytes, report) => {
  const text = decodeText(file, bytes, report, Number.POSITIVE_INFINITY);
  return text === undefined ? [] : parseJson(file, text, report);
};

export const readJsonFile = (path: string): Promise<DataDocument[]> => readInput(path, parseLargeJson);

/** A pack's JSON, not yet checked. Throws its diagnostics. */
export async function readPackFile(path: string): Promise<DataDocument> {
  const [document] = await readJsonFile(path);
  if (document) return document;
  const facts = { problem: "This file is empty.", advice: "Compile the pack again." };
  throw new CompileError(toDiagnostics([jsonInvalid(textPlace(nameOf(path), ""), facts)]));
}
