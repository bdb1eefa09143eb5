import { governance as governanceShape } from "../../format/generated/validate-sources.js";
import type { Workflow } from "../../format/index.js";
import { normalPath } from "../../support/files.js";
import { quote, suggest } from "../../support/wording.js";
import { shapeErrors } from "../data/shape.js";
import { shapeFault } from "../data/shape-faults.js";
import { governanceInvalid } from "../diagnostics/catalogue/declarations.js";
import { fieldInvalid, fieldMissing } from "../diagnostics/catalogue/manifests.js";
import { assetMissing } from "../diagnostics/catalogue/references.js";
import { isError, type Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { ProjectCheck } from "./check.js";
import { checkCompositions } from "./compositions.js";
import { checkControl } from "./control.js";
import { checkDeclared, checkGovernance } from "./governance.js";
import { checkProviders } from "./providers.js";
import { sourceReferrer } from "./references.js";
import { checkAgents, checkWorkflow, type Orchestration } from "./workflow.js";

export function checkReferences(orchestration: Orchestration, report: Report): void {
  for (const check of [checkWorkflow, checkControl, checkAgents, checkCompositions, checkProviders, checkGovernance])
    check(orchestration, report);
}

const PERSISTENCE = ["transient", "persistent"];

/** Another compiler's pack may leave these open. Ours stay valid under PromptPack 1.5, which does not. */
function checkWrittenStates({ states }: Workflow, root: Place, report: Report): void {
  for (const [name, { terminal, on_event, persistence }] of Object.entries(states)) {
    const place = root.at("states", name);
    if (!terminal && on_event === undefined) {
      const reason = "Say where each event leads, or end the workflow here with terminal: true.";
      report(fieldMissing(place.key(), { name: "on_event", owner: `The state ${quote(name)}`, reason }));
    }
    if (persistence !== undefined && !PERSISTENCE.includes(persistence)) {
      const [problem, advice] = [`cannot be ${quote(persistence)}`, suggest(persistence, PERSISTENCE)];
      report(fieldInvalid(place.at("persistence"), { field: "persistence", problem, advice }));
    }
  }
}

export const checkOrchestration: ProjectCheck = ({ config, placeOf, sources }, report) => {
  const prompts = [...sources.prompts.values()];
  const evals = [config, ...prompts.map(({ spec }) => spec)].flatMap((owner) => owner.evals ?? []);
  const { governance } = config.metadata ?? {};
  const faults = governance === undefined ? [] : shapeErrors(governanceShape, governance);
  const orchestration: Orchestration = {
    config,
    placeOf,
    prompt: sourceReferrer("prompt", sources, report),
    tool: sourceReferrer("tool", sources, report),
    evalIds: evals.map(({ id }) => id),
    prompts: prompts.map(({ name, spec: { provider, validators }, place }) => ({ name, provider, validators, place })),
    tools: [...sources.tools.values()].map(({ spec: { action_scope }, place }) => ({ action_scope, place })),
    governance: faults.length === 0 ? governance : undefined,
  };
  if (config.workflow) checkWrittenStates(config.workflow, placeOf("workflow"), report);
  checkReferences(orchestration, report);

  // A config's metadata takes any field, so a fault in this one fails only a strict build.
  const warn: Report = (finding) => {
    const { place, message: problem, hint: advice, related } = finding;
    report(isError(finding) ? governanceInvalid(place, { problem, advice }, related) : finding);
  };
  if (governance !== undefined) {
    const place = placeOf("metadata").at("governance");
    for (const fault of faults) warn(shapeFault(fault, place));
    if (faults.length === 0) checkDeclared(governance, undefined, place, orchestration, warn);
  }

  config.skills?.forEach((skill, index) => {
    const path = typeof skill === "string" ? skill : "path" in skill ? skill.path : undefined;
    // A name that starts with @ is a package, which the host resolves.
    if (path === undefined || path.startsWith("@") || sources.exists(normalPath(path))) return;
    report(assetMissing(placeOf("skills").at(index), { what: "skill", path }));
  });
};
