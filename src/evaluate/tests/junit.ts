import type { TestResult } from "./types.js";

/** XML 1.0 has no way at all to write most control characters. */
const xml = (text: string): string =>
  text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

const seconds = (results: TestResult[]): string =>
  (results.reduce((sum, { durationMs }) => sum + durationMs, 0) / 1000).toFixed(3);

function counts(results: TestResult[]): string {
  const count = (status: TestResult["status"]): number => results.filter((result) => result.status === status).length;
  return `tests="${results.length}" failures="${count("failed")}" errors="${count("error")}" skipped="${count("skipped")}" time="${seconds(results)}"`;
}

function testCase(result: TestResult): string {
  const { prompt, name, status, failures, run } = result;
  const element = status === "failed" ? "failure" : status;
  const problem =
    status === "passed"
      ? ""
      : `<${element} message="${xml(failures[0] ?? "The response was not tested.")}">${xml(failures.join("\n"))}</${element}>`;
  const output = run ? `<system-out>${xml(run.text)}</system-out>` : "";
  return `    <testcase classname="${xml(prompt)}" name="${xml(name)}" time="${seconds([result])}">${problem}${output}</testcase>\n`;
}

export const isJunitReport = (text: string): boolean => /^\s*(?:<\?xml[^>]*>\s*)?<testsuites?[\s>/]/.test(text);

/** One suite for each prompt. */
export function junitReport(results: TestResult[]): string {
  const suites = [...new Set(results.map(({ prompt }) => prompt))].map((prompt) => {
    const own = results.filter((result) => result.prompt === prompt);
    return `  <testsuite name="${xml(prompt)}" ${counts(own)}>\n${own.map(testCase).join("")}  </testsuite>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="promptpack" ${counts(results)}>\n${suites.join("")}</testsuites>\n`;
}
