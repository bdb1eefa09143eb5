import { isRecord, print } from "../../../runtime/values.js";
import { textFailures } from "../../tests/assertions.js";
import type { TestCase, TestResult } from "../../tests/types.js";
import type { FewShotExample } from "../strategies.js";

export interface CaseExample extends FewShotExample {
  testCase: TestCase;
  output: string;
}

const valuesOf = ({ test }: TestCase): Record<string, unknown> => ({ ...test.state?.vars, ...test.vars });

/** What tells a case from the others: its input, and the values that are not the same in all. */
export function questionOf(testCase: TestCase, all: TestCase[]): string {
  const varying = Object.entries(valuesOf(testCase)).filter(([name, value]) =>
    all.some((other) => print(valuesOf(other)[name]) !== print(value)),
  );
  const { input, history = [] } = testCase.test;
  const isLone = varying.length === 1 && input === undefined;
  const values = varying.map(([name, value]) => (isLone ? print(value) : `${name}: ${print(value)}`));
  return [...values, ...history.map(print), ...(input === undefined ? [] : [input])].join("\n");
}

/** The word in a pattern such as `(?i)^\W*billing\b`, if it is plain enough to have one. */
function wordIn(pattern: string): string | undefined {
  const bare = pattern.replace(/^\(\?\w+\)|[$^]|\\b|\\[sW][*?]|\\\.\?/g, "").replace(/\\([ .-])/g, "$1");
  return /^[\p{L}\p{N}_ .-]+$/u.test(bare) ? bare : undefined;
}

/** The answer that a test spells out. */
function expectedAnswer({ test: { response = {} } }: TestCase): string | undefined {
  const { equals, equals_json, json, contains, matches } = response;
  if (equals !== undefined) return equals;
  if (equals_json !== undefined) return typeof equals_json === "string" ? equals_json : JSON.stringify(equals_json);
  if (isRecord(json)) return Object.keys(json).some((path) => /[.[$]/.test(path)) ? undefined : JSON.stringify(json);
  const [word, other] = [[contains ?? []].flat(), [matches ?? []].flat().map(wordIn)].flat();
  const isEnough = word !== undefined && other === undefined && textFailures("response", word, response).length === 0;
  return isEnough ? word : undefined;
}

/** Each case whose right answer is known, from its test or from a run that passed. */
export function examplesIn(cases: TestCase[], results: TestResult[]): CaseExample[] {
  return cases.flatMap((testCase, index) => {
    const passed = results.find(({ caseIndex, status }) => caseIndex === index && status === "passed")?.run;
    const output = expectedAnswer(testCase) ?? passed?.text;
    const input = questionOf(testCase, cases);
    return input && output && !testCase.test.response?.calls_tools ? { testCase, input, output } : [];
  });
}

export const rotated = <T>(items: T[], by: number): T[] => [
  ...items.slice(by % items.length),
  ...items.slice(0, by % items.length),
];

const SIZES = [3, 6, 9];

/** Another choice for each `turn`. It takes from each answer in turn, so that no label crowds out the others. */
export function pickExamples(pool: CaseExample[], turn: number): CaseExample[] {
  const size = SIZES[turn % SIZES.length] ?? 0;
  const seen = new Map<string, number>();
  const ranked = rotated(pool, turn * 5).map((example) => {
    const rank = seen.get(example.output) ?? 0;
    seen.set(example.output, rank + 1);
    return { example, rank };
  });
  ranked.sort((first, second) => first.rank - second.rank);
  return ranked.slice(0, size).map(({ example }) => example);
}
