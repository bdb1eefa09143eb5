import { normalPath } from "../../support/files.js";
import { assetMissing } from "../diagnostics/catalogue/references.js";
import type { Report } from "../diagnostics/finding.js";
import type { ProjectCheck } from "./check.js";
import { checkCompositions } from "./compositions.js";
import { sourceReferrer } from "./references.js";
import { checkAgents, checkWorkflow, type Orchestration } from "./workflow.js";

export function checkReferences(orchestration: Orchestration, report: Report): void {
  for (const check of [checkWorkflow, checkAgents, checkCompositions]) check(orchestration, report);
}

export const checkOrchestration: ProjectCheck = ({ config, placeOf, sources }, report) => {
  const evals = [config, ...[...sources.prompts.values()].map(({ spec }) => spec)].flatMap(
    (owner) => owner.evals ?? [],
  );
  const prompt = sourceReferrer("prompt", sources, report);
  const tool = sourceReferrer("tool", sources, report);
  checkReferences({ config, placeOf, prompt, tool, evalIds: evals.map(({ id }) => id) }, report);

  config.skills?.forEach((skill, index) => {
    const path = typeof skill === "string" ? skill : "path" in skill ? skill.path : undefined;
    // A name that starts with @ is a package, which the host resolves.
    if (path === undefined || path.startsWith("@") || sources.exists(normalPath(path))) return;
    report(assetMissing(placeOf("skills").at(index), { what: "skill", path }));
  });
};
