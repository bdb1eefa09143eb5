import { compilePattern } from "../../engine/policy/pattern.js";
import { PATTERN_FIELDS } from "../../engine/policy/policy.js";
import { builtInCheck } from "../../engine/validators/built-in.js";
import { ParamsError } from "../../engine/validators/params.js";
import type { OutputPolicySpec, PackValidator } from "../../format/index.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { validatorObserving } from "../diagnostics/catalogue/declarations.js";
import { validatorInvalid } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { PromptCheck } from "./check.js";
import { checkSchema } from "./json-schema.js";
import { checkPattern } from "./pattern.js";

function checkPolicy(policy: OutputPolicySpec | undefined, owner: Place, report: Report): void {
  if (!policy) return;
  for (const field of PATTERN_FIELDS) {
    for (const [index, pattern] of policy[field]?.entries() ?? [])
      checkPattern(pattern, owner.at("output_policy", field, index), report, compilePattern);
  }
}

/** Builds the check as the engine does. A type that promptpack does not know is carried, for the host to run. */
function checkValidator(type: string, params: Values, place: Place, report: Report): void {
  const { pattern, schema } = params;
  const hasPattern = ["regex", "regex_match"].includes(type) && typeof pattern === "string";
  if (hasPattern && !checkPattern(pattern, place.at("params", "pattern"), report, compilePattern)) return;
  try {
    if (builtInCheck(type, params) && type.includes("json") && isRecord(schema))
      checkSchema(schema, place.at("params", "schema"), "a validator", report);
  } catch (error) {
    if (!(error instanceof ParamsError)) throw error;
    const at = error.param ? place.at("params", error.param) : place.at("type");
    report(validatorInvalid(at, { type, problem: error.message }));
  }
}

/** RFC 0015. `true` says what holds anyway, so only `false` needs the author's attention. */
export function checkEnforcement(validators: PackValidator[] = [], owner: Place, report: Report): void {
  for (const [index, { type, fail_on_violation }] of validators.entries()) {
    if (fail_on_violation === false)
      report(validatorObserving(owner.at("validators", index, "fail_on_violation"), { type }));
  }
}

export const checkValidators: PromptCheck = ({ source: { spec, place } }, { report }) => {
  for (const [index, { type, params = {}, enabled }] of spec.validators?.entries() ?? []) {
    if (enabled !== false) checkValidator(type, params, place.at("validators", index), report);
  }
  checkEnforcement(spec.validators, place, report);
  checkPolicy(spec.output_policy, place, report);
  for (const [name, route] of Object.entries(spec.routes ?? {}))
    checkPolicy(route.output_policy, place.at("routes", name), report);
};
