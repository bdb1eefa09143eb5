import { posix } from "node:path";
import { quote, suggest } from "../../../support/wording.js";
import { caseFileOf, isRowsFile } from "../../cases/case-files.js";
import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";

export const testCasesInvalid = defineWarning<{ problem: string; advice: string }>("test-cases-invalid", {
  about:
    "A test's `cases` file is missing or faulty, so `promptpack test` would stop. Every build looks for the file, and `promptpack check` also reads its rows.",
  message: ({ problem }) => problem,
  hint: ({ advice }) => advice,
});

const checkPrompt: PromptCheck = ({ source }, { library, report }) => {
  for (const [index, { cases }] of (source.spec.tests ?? []).entries()) {
    if (cases === undefined) continue;
    const file = caseFileOf(source, cases);
    const warn = (problem: string, advice: string): void =>
      report(
        testCasesInvalid(source.place.at("tests", index, "cases"), { problem: `${quote(file)} ${problem}.`, advice }),
      );
    if (!isRowsFile(file)) warn("is no CSV, TSV, JSONL, JSON or YAML file", "Save a spreadsheet as CSV UTF-8.");
    else if (!library.isFile(file)) {
      const neighbours = posix.dirname(file) === "." ? [] : library.filesBelow(posix.dirname(file)).filter(isRowsFile);
      warn("does not exist", suggest(file, neighbours, "The path starts at the prompt's file."));
    }
  }
};

export const testCasesInvalidRule: Rule = { warning: testCasesInvalid, checkPrompt };
