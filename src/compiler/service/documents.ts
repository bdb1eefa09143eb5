import type { ShapeValidator } from "../../format/validator.js";
import { parseJson } from "../data/json.js";
import { readData } from "../data/read.js";
import { conform, shapeErrors } from "../data/shape.js";
import { shapeFault } from "../data/shape-faults.js";
import { decodeText } from "../data/text.js";
import type { DataDocument } from "../data/yaml.js";
import { jsonInvalid } from "../diagnostics/catalogue/files.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import { CompileError, orThrow, throwErrors, toDiagnostics } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import { type Place, textPlace } from "../diagnostics/place.js";
import { unreadable } from "../project/unreadable.js";

// Files that are no sources, such as values, packs and exports. Each function throws a `CompileError` that points into the file.

/** A file's text with plain line ends, however it was saved. */
export const readText = (file: string, bytes: Uint8Array): string =>
  orThrow((report) => decodeText(file, bytes, report)) ?? "";

/** The documents of a JSON or YAML file. */
export const readDocuments = (file: string, bytes: Uint8Array): DataDocument[] =>
  orThrow((report) => readData(file, bytes, report));

/** JSON under any name and of any size, as runtimes read a pack. */
export const readLargeJson = (file: string, bytes: Uint8Array): DataDocument[] =>
  orThrow((report) => {
    const text = decodeText(file, bytes, report, Number.POSITIVE_INFINITY);
    return text === undefined ? [] : parseJson(file, text, report);
  });

/** A pack's JSON, not yet checked. */
export function readPackDocument(file: string, bytes: Uint8Array): DataDocument {
  const [document] = readLargeJson(file, bytes);
  if (document) return document;
  const facts = { problem: "This file is empty.", advice: "Compile the pack again." };
  throw new CompileError(toDiagnostics([jsonInvalid(textPlace(file, ""), facts)]));
}

/** A document's value, mended as a source's would be. Even a warning throws. */
export function valueOfShape<T>(shape: ShapeValidator, document: DataDocument): T | undefined {
  const findings: Finding[] = [];
  const conformed = conform<T>(shape, document, (finding) => findings.push(finding));
  if (findings.length > 0) throw new CompileError(toDiagnostics(findings));
  return conformed?.value;
}

/** Refuses only a value of the wrong type. */
export function assertTypes(shape: ShapeValidator, { value, place }: DataDocument): void {
  const errors = shapeErrors(shape, value).filter(({ keyword }) => keyword === "type");
  throwErrors(errors.map((error) => shapeFault(error, place)));
}

export const fieldError = (place: Place, facts: { field: string; problem: string; advice: string }): CompileError =>
  new CompileError(toDiagnostics([fieldInvalid(place, facts)]));

export const unreadableError = (file: string, error: unknown): CompileError =>
  new CompileError(toDiagnostics([{ ...unreadable(file, error), hint: "Check the path." }]));
