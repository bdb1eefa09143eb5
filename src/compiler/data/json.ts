import { printParseErrorCode, visit } from "jsonc-parser";
import { quote } from "../../support/wording.js";
import { jsonInvalid } from "../diagnostics/catalogue/files.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { Place, textPlace } from "../diagnostics/place.js";
import { LIMITS } from "../limits.js";
import { type DataDocument, yamlSource } from "./yaml.js";

const WORDINGS: Record<string, [problem: string, advice: string]> = {
  PropertyNameExpected: [
    "A field's name is expected here.",
    "Names go in double quotes, and no comma follows the last field.",
  ],
  ValueExpected: ["A value is expected here.", "Add one, or remove the comma before it."],
  ColonExpected: ["A colon is expected here.", "Put one between the name and the value."],
  CommaExpected: ["A comma is expected here.", "Put one between the two items."],
  CloseBraceExpected: ["An object is never closed.", "Add the closing }. The file may have been cut off."],
  CloseBracketExpected: ["A list is never closed.", "Add the closing ]. The file may have been cut off."],
  EndOfFileExpected: ["Something follows the end of the JSON.", "A file holds one value. Put several in a list."],
  UnexpectedEndOfString: ["This string is never closed.", "Add the closing quote, and write a line break as \\n."],
  InvalidEscapeCharacter: ["A backslash in this string starts no escape.", "Double the backslash."],
  InvalidCharacter: ["This string holds a tab or a control character.", "Write a tab as \\t."],
  InvalidCommentToken: ["JSON has no comments.", "Remove the comment, or save the file as YAML."],
};

/** The first fault, which includes what `JSON.parse` would let through with a loss. */
function firstFault(file: string, text: string, isSource: boolean): Finding | undefined {
  const names: Set<string>[] = [];
  let fault: Finding | undefined;
  const place = (start: number, length: number): Place => textPlace(file, text).within({ start, end: start + length });
  const refuse = (start: number, length: number, problem: string, advice: string): void => {
    fault ??= jsonInvalid(place(start, length), { problem, advice });
  };
  const enter = (start: number): void => {
    if (names.push(new Set()) <= LIMITS.dataDepth) return;
    fault ??= limitExceeded(place(start, 1), { what: "levels of nested data", limit: LIMITS.dataDepth });
    throw fault;
  };
  try {
    visit(
      text,
      {
        onObjectBegin: enter,
        onArrayBegin: enter,
        onObjectEnd: () => names.pop(),
        onArrayEnd: () => names.pop(),
        onObjectProperty(name, start, length) {
          if (names.at(-1)?.has(name)) refuse(start, length, `The field ${quote(name)} appears twice.`, "Remove one.");
          names.at(-1)?.add(name);
        },
        onLiteralValue(value: unknown, start, length) {
          if (typeof value !== "number" || !isSource) return;
          const isRounded = !Number.isSafeInteger(value) && /^-?\d+$/.test(text.slice(start, start + length));
          if (isRounded || !Number.isFinite(value))
            refuse(
              start,
              length,
              "A pack cannot hold this number exactly.",
              "If it is meant as text, put it in quotes.",
            );
        },
        onError(code, start, length) {
          const wording = WORDINGS[printParseErrorCode(code)];
          refuse(start, length, ...(wording ?? ["This is no JSON value.", "Text goes in double quotes."]));
        },
      },
      { disallowComments: true },
    );
  } catch (thrown) {
    if (thrown !== fault) throw thrown;
  }
  return fault;
}

/** A source's numbers must reach the pack exactly. Those of a finished pack are read as any runtime reads them. */
export function parseJson(file: string, text: string, report: Report, isSource = false): DataDocument[] {
  if (!text.trim()) return [];
  const fault = firstFault(file, text, isSource);
  if (fault) report(fault);
  // JSON is YAML, so one mechanism finds positions in both.
  return fault ? [] : [{ value: JSON.parse(text), place: new Place(yamlSource(file, text)) }];
}
