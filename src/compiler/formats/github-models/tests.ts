import type { Judge, PromptTest } from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { own, print } from "../../../runtime/values.js";
import { suggest } from "../../../support/wording.js";
import { fieldIgnored, judgeBlind } from "../../diagnostics/catalogue/github-models.js";
import type { Report } from "../../diagnostics/finding.js";
import { asMapping, asMappings, asText, fieldOf, type Mapping, modelOf, neededText, refuse } from "./fields.js";
import { filledPieces } from "./placeholders.js";

type Row = ReadonlyMap<string, string>;

/** What an evaluator asks of the answer to one row of `testData`. */
type Evaluator = (row: Row) => { pattern?: string; judge?: Judge };

const filled = (text: string, row: Row): string => filledPieces(text, row).join("");
const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** In the order in which `gh models eval` looks for one. It trims the answer, and only `equals` minds the case. */
const COMPARISONS: Record<string, (pattern: string) => string> = {
  equals: (pattern) => `^\\s*${pattern}\\s*$`,
  contains: (pattern) => `(?i)${pattern}`,
  startsWith: (pattern) => `(?i)^\\s*${pattern}`,
  endsWith: (pattern) => `(?i)${pattern}\\s*$`,
};

function stringEvaluator(fields: Mapping, report: Report): Evaluator | undefined {
  const [first, ...others] = Object.entries(COMPARISONS).flatMap(([name, patternOf]) => {
    const text = asText(fieldOf(fields, name), report);
    return text ? [{ name, text, patternOf }] : [];
  });
  if (!first)
    return void refuse(fields, "compares with nothing", "Give it equals, contains, startsWith or endsWith.", report);
  for (const { name } of others) {
    const facts = { name, reason: `GitHub reads only ${first.name} here`, advice: "Give it an evaluator of its own." };
    report(fieldIgnored(fields.place.key(name), facts));
  }
  return (row) => ({ pattern: first.patternOf(escaped(filled(first.text, row))) });
}

const JUDGE_FIELDS = ["modelId", "prompt", "systemPrompt", "choices"];

function modelEvaluator(name: string | undefined, fields: Mapping, report: Report): Evaluator | undefined {
  const prompt = neededText(fields, "prompt", report);
  const system = asText(fieldOf(fields, "systemPrompt"), report) || undefined;
  const id = asText(fieldOf(fields, "modelId"), report);
  const choices = asMappings(fieldOf(fields, "choices"), report).flatMap((item) => {
    const text = neededText(item, "choice", report);
    const score = fieldOf(item, "score");
    if (typeof (score.value ?? 0) !== "number") refuse(score, "must be a number", "Write it without quotes.", report);
    return text === undefined ? [] : [{ text, passes: Number(score.value) > 0 }];
  });
  if (choices.length === 0) return void refuse(fields, "has no choices", "List each choice with its score.", report);
  if (prompt === undefined) return;
  for (const field of Object.keys(fields.value).filter((key) => !JUDGE_FIELDS.includes(key))) {
    const facts = { reason: "gh models eval does not read it", advice: suggest(field, JUDGE_FIELDS, "Remove it.") };
    report(fieldIgnored(fields.place.key(field), { name: field, ...facts }));
  }
  if (!prompt.includes("{{completion}}")) report(judgeBlind(fields.place.at("prompt"), {}));
  const model = id ? modelOf(id).model : undefined;
  return (row) => ({
    judge: compact({ name, model, system, prompt: filledPieces(prompt, row, "completion"), choices }),
  });
}

/** What each of GitHub's own evaluators measures. Only some are shown the column `expected`. */
const BUILT_IN: Record<string, { quality: string; seesExpected?: boolean }> = {
  "github/similarity": { quality: "how closely its meaning matches the expected answer", seesExpected: true },
  "github/groundedness": { quality: "how well the given material supports all that it claims", seesExpected: true },
  "github/relevance": { quality: "how fully and directly it answers the question" },
  "github/coherence": { quality: "how logically its ideas are ordered and connected" },
  "github/fluency": { quality: "how correct and easy to read its language is" },
};

/** As on GitHub, only the lowest of five grades fails. */
const GRADES = ["1", "2", "3", "4", "5"].map((text) => ({ text, passes: text !== "1" }));

function builtInEvaluator(name: string | undefined, evaluator: Mapping, report: Report): Evaluator | undefined {
  const uses = asText(fieldOf(evaluator, "uses"), report) ?? "";
  const builtIn = own(BUILT_IN, uses);
  if (!builtIn) {
    const facts = { reason: "there is no such evaluator", advice: suggest(uses, Object.keys(BUILT_IN)) };
    return void report(fieldIgnored(evaluator.place.at("uses"), { name: uses, ...facts }));
  }
  const system = `Grade an answer by ${builtIn.quality}. Reply with one digit, from 1 (not at all) to 5 (entirely).`;
  return (row) => {
    const columns = [...row].filter(([column]) => column !== "expected" || builtIn.seesExpected);
    const material = columns.map(([column, value]) => `${column}: ${value}\n\n`).join("");
    return { judge: { name: name ?? uses, system, prompt: [`${material}The answer to grade: `, ""], choices: GRADES } };
  };
}

function readEvaluator(evaluator: Mapping, report: Report): Evaluator | undefined {
  const name = asText(fieldOf(evaluator, "name"), report) || undefined;
  const kind = ["string", "llm", "uses"].find((field) => fieldOf(evaluator, field).value !== undefined);
  if (!kind) return void refuse(evaluator, "says nothing of how to judge", "Give it string, llm or uses.", report);
  if (kind === "uses") return builtInEvaluator(name, evaluator, report);
  const fields = asMapping(fieldOf(evaluator, kind), report);
  return fields && (kind === "string" ? stringEvaluator(fields, report) : modelEvaluator(name, fields, report));
}

/** A test for each row. Columns that no message reads, such as `expected`, are only for the evaluators. */
export function readTests(file: Mapping, rows: Mapping[], variables: Set<string>, report: Report): PromptTest[] {
  const evaluators = asMappings(fieldOf(file, "evaluators"), report).flatMap(
    (item) => readEvaluator(item, report) ?? [],
  );
  return rows.map(({ value }, index) => {
    const row = new Map(Object.entries(value).map(([column, cell]) => [column, print(cell)]));
    const checks = evaluators.map((evaluator) => evaluator(row));
    const matches = unlessEmpty(checks.flatMap(({ pattern }) => pattern ?? []));
    const judges = unlessEmpty(checks.flatMap(({ judge }) => judge ?? []));
    return compact({
      name: `row ${index + 1}`,
      vars: Object.fromEntries([...row].filter(([column]) => variables.has(column))),
      response: unlessEmpty(compact({ matches, judges })),
    });
  });
}
