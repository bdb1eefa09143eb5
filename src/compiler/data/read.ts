import type { Values } from "../../runtime/values.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import type { Report } from "../diagnostics/finding.js";
import { LIMITS } from "../limits.js";
import { parseJson } from "./json.js";
import { decodeText } from "./text.js";
import { type DataDocument, guessYaml, parseYaml } from "./yaml.js";

export const isDataFile = (file: string): boolean => /\.(?:ya?ml|json)$/i.test(file);

export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (levels === 0) return true;
  for (const key in value) if (isDeeperThan((value as Values)[key], levels - 1)) return true;
  return false;
}

/** Later phases recurse over the data, and must not overflow the stack. */
export function isShallow({ value, place }: DataDocument, report: Report): boolean {
  if (!isDeeperThan(value, LIMITS.dataDepth)) return true;
  report(limitExceeded(place, { what: "levels of nested data", limit: LIMITS.dataDepth }));
  return false;
}

/** The documents of a JSON or YAML file, however it was saved. */
export function readData(file: string, bytes: Uint8Array, report: Report, mayGuess = false): DataDocument[] {
  const text = decodeText(file, bytes, report);
  if (text === undefined) return [];
  if (mayGuess) return guessYaml(file, text).filter((document) => isShallow(document, report));
  const documents = /\.json$/i.test(file) ? parseJson(file, text, report, true) : parseYaml(file, text, report);
  return documents.filter((document) => isShallow(document, report));
}
