import type { Governance } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { termUndeclared } from "../diagnostics/catalogue/declarations.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { checkUniqueIds, referrer } from "./references.js";
import type { Orchestration } from "./workflow.js";

const SECTORS = ["health", "finance", "education", "law", "publicservices", "infra"];
/** The prefixes that RFC 0013 and RFC 0016 let a pack use without declaring them. */
const WELL_KNOWN = [
  ...["dpv", "eu-aiact", "ai", "pd", "risk", "tech", "legal-eu-gdpr", "legal-us", "hipaa", "pp"],
  ...SECTORS.map((sector) => `sector-${sector}`),
];
/** A full address has no prefix, and neither has prose such as "Note: none". */
const PREFIX = /^(?!urn:)([a-z_][\w.-]*):(?!\/\/)\S/i;

/** Builds a check of one term, or of a list of them. */
const termChecker =
  (governance: Governance | undefined, report: Report) =>
  (terms: string | string[] | undefined, place: Place): void => {
    for (const [index, term] of [terms ?? []].flat().entries()) {
      const prefix = PREFIX.exec(term)?.[1];
      if (prefix && !WELL_KNOWN.includes(prefix) && own(governance?.vocabularies, prefix) === undefined)
        report(termUndeclared(Array.isArray(terms) ? place.at(index) : place, { prefix }));
    }
  };

const withPlaces = <T>(items: T[] = [], list: Place): (T & { place: Place })[] =>
  items.map((item, index) => ({ ...item, place: list.at(index) }));

/** Checks the fields that one object declares. An agent's may rely on those that it inherits from the pack's. */
export function checkDeclared(
  declared: Governance,
  inherited: Governance | undefined,
  root: Place,
  { evalIds, prompts }: Orchestration,
  report: Report,
): void {
  const effective = { ...inherited, ...declared };
  const checkTerms = termChecker(effective, report);
  const validatorIds = prompts.flatMap(({ validators = [] }) => validators.flatMap(({ id }) => id ?? []));
  const referTo = {
    field: referrer("declared field", Object.keys(effective), report),
    validator: referrer("validator", validatorIds, report),
    eval: referrer("eval", evalIds, report),
    obligation: referrer("obligation", effective.obligations?.map(({ id }) => id) ?? [], report),
  };
  for (const field of ["operator_role", "risk_classification", "intended_deployment_contexts", "capabilities"] as const)
    checkTerms(declared[field], root.at(field));

  const obligations = withPlaces(declared.obligations, root.at("obligations"));
  checkUniqueIds("obligation", obligations, report);
  for (const { obligation, applies_to, controls, place } of obligations) {
    checkTerms(obligation, place.at("obligation"));
    for (const field of ["capability", "data_class", "risk_classification"] as const)
      checkTerms(applies_to?.[field], place.at("applies_to", field));
    for (const control of withPlaces(controls, place.at("controls")))
      for (const kind of ["field", "validator", "eval"] as const) referTo[kind](control[kind], control.place.at(kind));
  }

  const reviews = withPlaces(declared.reviews, root.at("reviews"));
  checkUniqueIds("review", reviews, report);
  for (const review of reviews) {
    checkTerms(review.type, review.place.at("type"));
    referTo.eval(review.eval, review.place.at("eval"));
    for (const [index, id] of review.satisfies?.entries() ?? [])
      referTo.obligation(id, review.place.at("satisfies", index));
  }
  // An agent's obligations replace the pack's whole, and may lack one that an inherited review serves.
  if (declared.obligations && !declared.reviews)
    for (const id of inherited?.reviews?.flatMap(({ satisfies = [] }) => satisfies) ?? [])
      referTo.obligation(id, root.key("obligations"));
}

/** The rules of RFC 0013 and RFC 0016 for all but the pack's own governance. */
export function checkGovernance(orchestration: Orchestration, report: Report): void {
  const { config, placeOf, prompts, tools, governance } = orchestration;
  const validators = prompts.flatMap(({ validators, place }) => withPlaces(validators, place.at("validators")));
  checkUniqueIds(
    "validator",
    validators.flatMap(({ id, place }) => (id === undefined ? [] : { id, place })),
    report,
  );
  const checkTerms = termChecker(governance, report);
  for (const { action_scope, place } of tools)
    checkTerms(action_scope?.data_classes, place.at("action_scope", "data_classes"));
  for (const [name, member] of Object.entries(config.agents?.members ?? {})) {
    const place = placeOf("agents").at("members", name, "governance");
    if (member.governance) checkDeclared(member.governance, governance, place, orchestration, report);
  }
}
