import { pack as packShape } from "../../format/generated/validate-pack.js";
import type { Pack } from "../../format/index.js";
import type { ShapeError } from "../../format/validator.js";
import { hashedContent } from "../../runtime/integrity.js";
import { extensionOf, FORMAT } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import { nearest } from "../../support/wording.js";
import { checkDeclared } from "../check/governance.js";
import { withLevels } from "../check/levels.js";
import { checkReferences } from "../check/orchestration.js";
import { checkUniqueIds, isRemoteTool, referrer } from "../check/references.js";
import { toolUndefined } from "../check/rules/tool-undefined.js";
import { checkEnforcement } from "../check/validators.js";
import type { Orchestration } from "../check/workflow.js";
import { shapeErrors } from "../data/shape.js";
import { pathOf, shapeFault } from "../data/shape-faults.js";
import { type DataDocument, objectDocument } from "../data/yaml.js";
import { fieldLater, integrityMismatch, keyOrderChanged, packTooNew } from "../diagnostics/catalogue/packs.js";
import { toDiagnostics } from "../diagnostics/diagnostic.js";
import { type Finding, isError, type Report } from "../diagnostics/finding.js";
import { type Place, pathText } from "../diagnostics/place.js";
import type { Diagnostic } from "../diagnostics/types.js";
import { hashOf } from "../emit/hash.js";
import { packKeyOrder } from "../emit/key-order.js";
import { checkTags } from "./pack-tags.js";

const EXTENSION = ["metadata", "x-promptpack"];

function checkNames(pack: Pack, root: Place, report: Report): void {
  const prompts = Object.entries(pack.prompts).map(([name, prompt]) => ({
    ...prompt,
    name,
    place: root.at("prompts", name),
  }));
  const names = Object.keys(pack.tools ?? {});
  for (const { tools = [], validators, place } of prompts) {
    checkEnforcement(validators, place, report);
    tools.forEach((name, index) => {
      if (!names.includes(name) && !isRemoteTool(name))
        report(toolUndefined(place.at("tools", index), { name, names }));
    });
  }
  const evals = [{ evals: pack.evals, place: root }, ...prompts].map(({ evals = [], place }) =>
    evals.map(({ id }, index) => ({ id, place: place.at("evals", index) })),
  );
  for (const list of evals) checkUniqueIds("eval", list, report);
  const { governance } = pack.metadata ?? {};
  const orchestration: Orchestration = {
    config: pack,
    placeOf: (field) => root.at(field),
    prompt: referrer("prompt", Object.keys(pack.prompts), report),
    tool: referrer("tool", names, report),
    evalIds: evals.flat().map(({ id }) => id),
    prompts,
    tools: Object.entries(pack.tools ?? {}).map(([name, tool]) => ({ ...tool, place: root.at("tools", name) })),
    governance,
  };
  checkReferences(orchestration, report);
  if (governance) checkDeclared(governance, undefined, root.at("metadata", "governance"), orchestration, report);
}

function checkIntegrity(pack: Pack, root: Place, report: Report): void {
  const { integrity: recorded, key_order: keyOrder } = extensionOf(pack) ?? {};
  if (recorded === undefined) return;
  const actual = hashOf(hashedContent(pack));
  if (actual !== recorded) report(integrityMismatch(root.at(...EXTENSION, "integrity"), { actual }));
  else if (keyOrder !== undefined && keyOrder !== packKeyOrder(pack))
    report(keyOrderChanged(root.at(...EXTENSION, "key_order"), {}));
}

/** A minor version of the format only adds fields, so an unknown one is a fault only if it looks like a slip. */
function packFault(error: ShapeError, root: Place): Finding {
  if (error.keyword !== "additionalProperties") return shapeFault(error, root);
  const name = String(error.params.additionalProperty);
  const path = pathOf(error);
  const absent = Object.keys(error.parentSchema?.properties ?? {}).filter(
    (known) => own(error.data, known) === undefined,
  );
  const alike = absent.filter((known) => Math.abs(known.length - name.length) <= 2);
  const isOurs = EXTENSION.every((key, index) => path[index] === key);
  if (isOurs || nearest(name, alike, name.length > 5 ? 2 : 1)) return shapeFault(error, root);
  return fieldLater(root.at(...path).key(name), { name, owner: pathText(path) || "The top level" });
}

/** Unlike a source, a pack is never mended: other runtimes will read it as it stands. */
function packFindings({ value, place }: DataDocument): Finding[] {
  const format = [...EXTENSION, "format"].reduce((holder, key) => own(holder, key), value);
  if (typeof format === "number" && format > FORMAT)
    return [packTooNew(place.at(...EXTENSION, "format"), { format, highest: FORMAT })];
  const findings = shapeErrors(packShape, value).map((error) => packFault(error, place));
  if (findings.some(isError)) return findings;
  for (const check of [checkNames, checkTags, checkIntegrity])
    check(value as Pack, place, (finding) => findings.push(finding));
  return findings;
}

/** As `validate`, with positions in the pack's file. */
export const validateDocument = (document: DataDocument, isStrict: boolean): Diagnostic[] =>
  toDiagnostics(withLevels(packFindings(document), undefined, isStrict));

/** Checks a pack from any compiler: its schema, its references, its tags if we compiled it, and its hash if it records one. */
export const validate = (pack: unknown): Diagnostic[] => toDiagnostics(packFindings(objectDocument("pack", pack)));
