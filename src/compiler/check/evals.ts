import type { EvalDefinition } from "../../format/index.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { ProjectCheck, PromptCheck } from "./check.js";
import { checkUniqueIds } from "./references.js";

function checkEvals(evals: EvalDefinition[] = [], place: Place, report: Report): void {
  checkUniqueIds(
    "eval",
    evals.map(({ id }, index) => ({ id, place: place.at(index) })),
    report,
  );
}

export const checkPromptEvals: PromptCheck = ({ source }, { report }) => {
  if (source.spec.evals) checkEvals(source.spec.evals, source.place.at("evals"), report);
};

export const checkPackEvals: ProjectCheck = ({ config, placeOf }, report) =>
  checkEvals(config.evals, placeOf("evals"), report);
