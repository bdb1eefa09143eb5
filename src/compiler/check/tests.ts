import { stepsOf } from "../../evaluate/tests/json-assertions.js";
import { quote } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import type { PromptCheck } from "./check.js";
import { checkPattern } from "./pattern.js";

export const checkTests: PromptCheck = ({ source: { spec, place } }, { report }) => {
  for (const [index, test] of (spec.tests ?? []).entries()) {
    // With `cases`, a pattern is whole only once a row has filled it, and is checked then.
    for (const subject of ["prompt", "response"] as const) {
      for (const [item, pattern] of [test[subject]?.matches ?? []].flat().entries()) {
        if (test.cases === undefined || !pattern.includes("{{"))
          checkPattern(pattern, place.at("tests", index, subject, "matches", item), report);
      }
    }
    for (const path of Object.keys(test.response?.json ?? {}).filter((key) => !stepsOf(key))) {
      const facts = { field: quote(path), problem: "is no path", advice: 'Write it as in items[0].id or ["a.b"].' };
      report(fieldInvalid(place.key("tests", index, "response", "json", path), facts));
    }
  }
};
