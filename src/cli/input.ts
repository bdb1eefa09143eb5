import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { CompileError } from "../compiler/index.js";
import {
  type DataDocument,
  readDocuments,
  readLargeJson,
  readPackDocument,
  unreadableError,
} from "../compiler/service.js";
import { normalPath } from "../support/files.js";

export const nameOf = (path: string): string => (path === "-" ? "<stdin>" : normalPath(path));

export const unreadableInput = (path: string, error: unknown): CompileError => unreadableError(nameOf(path), error);

/** Reads a file that the command line names, where "-" is standard input. Throws its diagnostics. */
export async function readInput<T>(path: string, parse: (file: string, bytes: Uint8Array) => T): Promise<T> {
  const bytes = await (path === "-" ? buffer(process.stdin) : readFile(path)).catch((error: unknown) => {
    throw unreadableInput(path, error);
  });
  return parse(nameOf(path), bytes);
}

export const readDataFile = (path: string): Promise<DataDocument[]> => readInput(path, readDocuments);
export const readJsonFile = (path: string): Promise<DataDocument[]> => readInput(path, readLargeJson);
export const readPackFile = (path: string): Promise<DataDocument> => readInput(path, readPackDocument);
