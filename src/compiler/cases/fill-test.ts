import { UntypedCell } from "../../evaluate/tests/json-assertions.js";
import type { PromptTest } from "../../format/index.js";
import { messageOf } from "../../runtime/error.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord } from "../../runtime/values.js";
import { toRegExp } from "../../runtime/variables.js";
import { escapePattern } from "../../template/glob.js";
import type { Report } from "../diagnostics/finding.js";
import type { Path, Place } from "../diagnostics/place.js";
import { writtenValue } from "./cell-values.js";
import { type Cell, isBlank } from "./row.js";
import { type RowTemplate, rowTemplate } from "./row-template.js";

/** The row cannot fill a text of the test. */
export class FillError extends Error {
  constructor(
    readonly column: string,
    problem: string,
    readonly advice: string,
  ) {
    super(problem);
  }
}

/** A row's cells, by the names that the test's tags use. */
type Lookup = (name: string) => Cell | undefined;
type Fill = (cellOf: Lookup) => unknown;

/** What a text is for, which decides what a cell becomes in it. */
type Use =
  | "text"
  /** Text that must not lack its cell, as a rubric must not. */
  | "prose"
  /** One of a list of things to look for. */
  | "phrase"
  | "pattern"
  | "json"
  | "value";

const FILLED_FIELDS = ["vars", "history", "input", "tool_results", "prompt", "response"];
const UNFILLED_EXPECTATIONS = ["check", "judge_model"];

function useAt([field, ...rest]: Path): Use {
  if (field === "tool_results") return rest[1] === "arguments" ? "json" : "value";
  if (field !== "prompt" && field !== "response") return field === "vars" ? "value" : "text";
  const [expectation, , part] = rest;
  if (expectation === "matches") return "pattern";
  if (expectation === "json" || expectation === "equals_json" || part === "arguments") return "json";
  if (expectation === "rubric") return "prose";
  if (expectation === "validators") return rest.at(-1) === "pattern" ? "pattern" : "value";
  return expectation === "equals" || expectation === "judges" || part === "name" ? "text" : "phrase";
}

/** A blank cell is an absent value, so that no expectation is left with nothing to look for. */
function operandOf(cell: Cell | undefined, isSubject: boolean, use: Use): unknown {
  const value = cell && writtenValue(cell);
  if (isBlank(value)) return use === "text" && !isSubject && cell ? "" : undefined;
  if (typeof value !== "string" && typeof value !== "number") return value;
  const text = String(value);
  if (isSubject && !cell?.written) {
    if (/^(?:false|no)$/i.test(text)) return false;
    if (/^\s*[[{]/.test(text) && parseJson(text) !== undefined) return parseJson(text);
  }
  return use === "pattern" && escapePattern(text) !== text ? escapePattern(text) : value;
}

function checkedPattern(pattern: string, column: string): string {
  try {
    toRegExp(pattern);
    return pattern;
  } catch (error) {
    const problem = `makes no regular expression: ${messageOf(error).replace(/^.*: /s, "").toLowerCase()}`;
    throw new FillError(column, problem, "Mend it, or use contains for plain text.");
  }
}

/** What a text that is one tag gives, if that is more than printed text. */
function wholeCell(cell: Cell, name: string, use: Use): unknown {
  const { value, written } = cell;
  if (use === "json") return written ? value : new UntypedCell(String(value));
  if (use === "value") return value ?? "";
  if (isBlank(value) || use === "text" || use === "prose") return undefined;
  const whole = writtenValue(cell);
  const texts = [whole].flat().map((item) => (typeof item === "object" ? JSON.stringify(item) : String(item)));
  if (texts.length === 0 || texts.some(isBlank))
    throw new FillError(name, "has nothing to look for", "Fill it, or remove the row.");
  if (use === "pattern") for (const text of texts) checkedPattern(text, name);
  return Array.isArray(whole) ? texts : texts[0];
}

function fillText({ names, only, subjects, render }: RowTemplate, use: Use, cellOf: Lookup): unknown {
  const cell = only === undefined ? undefined : cellOf(only);
  const whole = cell && only ? wholeCell(cell, only, use) : undefined;
  if (whole !== undefined) return whole;
  const { text, faulty } = render(names.map((name) => operandOf(cellOf(name), subjects.has(name), use)));
  if (faulty !== undefined) {
    const advice = `Fill it. To expect nothing of such a row, write {{#if ${faulty}}}…{{/if}}.`;
    throw new FillError(faulty, "has no value, and the test reads it", advice);
  }
  if (text === "" && names.length > 0 && (use === "phrase" || use === "pattern")) return undefined;
  return use === "pattern" ? checkedPattern(text, names[0] ?? "") : text;
}

export interface TestTemplate {
  /** Each column that the test's tags read, with the first text that does. */
  reads: Map<string, Place>;
  /** Throws a `FillError`. A cell is only ever a value, so a tag in it stays text. */
  fill(cellOf: Lookup): PromptTest;
}

/** Reads a test's tags once, for all of its rows. */
export function testTemplate(test: PromptTest, place: Place, report: Report): TestTemplate {
  const reads = new Map<string, Place>();

  const compileText = (source: string, path: Path): Fill => {
    const template = source.includes("{{") ? rowTemplate(source, place.at(...path), report) : undefined;
    if (!template) return () => source;
    for (const name of template.names) if (!reads.has(name)) reads.set(name, place.at(...path));
    const use = useAt(path);
    return (cellOf) => fillText(template, use, cellOf);
  };

  const compile = (value: unknown, path: Path): Fill => {
    const [field, expectation] = path;
    const isLeftAlone =
      (field !== undefined && !FILLED_FIELDS.includes(`${field}`)) ||
      (field === "response" && UNFILLED_EXPECTATIONS.includes(`${expectation}`));
    if (isLeftAlone) return () => value;
    if (typeof value === "string") return compileText(value, path);
    if (Array.isArray(value)) {
      const items = value.map((item, index) => compile(item, [...path, index]));
      // In a list of phrases, a cell may be several of them, or none.
      const isPhrases = path.length === 2 && ["phrase", "pattern"].includes(useAt([...path, 0]));
      return (cellOf) => (isPhrases ? items.flatMap((item) => item(cellOf) ?? []) : items.map((item) => item(cellOf)));
    }
    if (!isRecord(value)) return () => value;
    const fields = Object.entries(value).map(([key, inner]) => ({ key, fill: compile(inner, [...path, key]) }));
    return (cellOf) => Object.fromEntries(fields.map(({ key, fill }) => [key, fill(cellOf)]));
  };

  const fill = compile(test, []);
  return { reads, fill: (cellOf) => fill(cellOf) as PromptTest };
}
