import { type Place, pathText } from "../compiler/service.js";
import { isRecord } from "../runtime/values.js";
import { quote } from "../support/wording.js";
import { printProblem } from "./output.js";

/** YAML 1.1, which Python and Go read, takes these for false. As text, they pass an `#if`. */
const FALSE_WORD = /^(?:no|off)$/i;

/** A comment that someone meant has a space after its sign, and `#5` or `#fff` has none. */
const CUTTING_COMMENT = /^:?[ \t]+(#[^\s#].*)/;

export function warnOfFalseWord(subject: string, value: unknown): void {
  if (typeof value !== "string" || !FALSE_WORD.test(value)) return;
  const message = `${subject} is the text ${quote(value)}, which counts as true in a condition.`;
  printProblem("warning", message, "Write false. If it is meant as text, put it in quotes in a file of values.");
}

function warnOfScalar(value: unknown, place: Place, isText: boolean): void {
  const { file, text } = place.source;
  const isFalseWord = !isText && typeof value === "string" && FALSE_WORD.test(value);
  // Finding a position parses the file again, so the text is searched first.
  if (!isFalseWord && !/[ \t]#[^\s#]/.test(text)) return;
  const { start, end } = place.source.locate(place);
  if (value !== null && /["'|>]/.test(text.charAt(start))) return;
  const where = (): string => `${file}:${text.slice(0, start).split("\n").length}: ${quote(pathText(place.path))}`;
  const comment = CUTTING_COMMENT.exec(text.slice(end, end + 200))?.[1];
  if (comment !== undefined) {
    const message = `${where()} is ${value === null ? "empty" : `only ${quote(value)}`}, because YAML reads ${quote(comment)} as a comment.`;
    printProblem("warning", message, "Put the value in quotes. For a comment, put a space after the #.");
  } else if (isFalseWord) warnOfFalseWord(where(), value);
}

/** Warns of unquoted values that YAML reads otherwise than people do. `isText` says that the value is declared as text. */
export function warnOfYamlTraps(value: unknown, place: Place, isText = false): void {
  if (Array.isArray(value)) for (const [index, item] of value.entries()) warnOfYamlTraps(item, place.at(index));
  else if (isRecord(value)) for (const [key, inner] of Object.entries(value)) warnOfYamlTraps(inner, place.at(key));
  else warnOfScalar(value, place, isText);
}
