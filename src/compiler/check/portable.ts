import { quote } from "../../support/wording.js";
import { escapeText } from "../../template/pack/print.js";
import { bareName } from "../../template/tree.js";
import { allNodes } from "../../template/walk.js";
import { targetDiffers, targetNotPortable } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { emitMessages, isLoneTemplate } from "../emit/messages.js";
import { PUBLIC_NAME } from "../emit/prompt.js";
import { isMessage, isSystemTemplate, type LinkedEntry } from "../link/linked.js";
import type { LinkedVariable } from "../link/variables.js";
import type { PromptCheck } from "./check.js";
import { validationProblem } from "./value-rules.js";

type Refuse = (place: Place, what: string, advice: string) => void;

const ONLY_NAMES = "They only put values in for {{name}}.";

function checkEntries(entries: LinkedEntry[], refuse: Refuse): void {
  const system = entries.find(isSystemTemplate);
  const other = entries.find((entry) => entry !== system) ?? system;
  if (other && !isLoneTemplate(emitMessages(entries))) {
    const isDialect = isMessage(other) && "dialect" in other.content;
    if (isDialect) refuse(other.place, "a template that stays in its dialect", ONLY_NAMES);
    else refuse(other.place, "a list of messages", "They know only one system template.");
  }
  if (!system) return;
  if (system.content.length === 0)
    refuse(system.place, "an empty template", "Give the prompt text that every model gets.");
  // A tag can form where two texts meet, so they are judged together.
  const text = system.content.map((node) => (node.kind === "text" ? node.text : "\0")).join("");
  if (escapeText(text) !== text)
    refuse(system.place, "text that reads as a tag", "They have no escape. Put a space between the braces.");
  for (const node of allNodes(system.content)) {
    if (node.kind === "block") {
      const advice = `${ONLY_NAMES} Fix its variable with vars, or remove it.`;
      refuse(node.place, "a block, or a fragment that a variable selects", advice);
    } else if (node.kind === "value") {
      if (!PUBLIC_NAME.test(bareName(node.expression) ?? ""))
        refuse(node.place, "a path, a helper or a name that is not plain ASCII", ONLY_NAMES);
    } else if (node.kind !== "text") {
      refuse(node.place, `{{${node.kind}}}`, ONLY_NAMES);
    }
  }
}

function checkVariable({ value, place, uses }: LinkedVariable, refuse: Refuse, report: Report): void {
  const { name, type, required, default: fallback, validation } = value;
  if (!uses.some(({ isBare }) => isBare)) return;
  if (type === "object" || type === "array") {
    refuse(place, `the ${type} ${quote(name)}`, "Each prints it in its own way. Pass it as a string.");
  } else if (!required && fallback === undefined) {
    refuse(place, `the absence of ${quote(name)}`, "Declare it as required, or give it a default.");
  } else if (fallback === "" && validation && validationProblem(validation, "", place.at("validation"), report)) {
    refuse(
      place,
      `the absence of ${quote(name)}`,
      "They hold an empty default against its validation. Give it a default that passes.",
    );
  }
}

/** Go passes only strings, and replaces names again in what it has put in. */
function checkDefault({ value: { name, default: fallback }, place, uses }: LinkedVariable, report: Report): void {
  if (!uses.some(({ isBare }) => isBare)) return;
  const warn = (what: string, advice: string): void => report(targetDiffers(place.at("default"), { what, advice }));
  if (typeof fallback === "number" || typeof fallback === "boolean")
    warn(`skips or respells the default of ${quote(name)}, which is no string`, "Make it a string, in quotes.");
  else if (typeof fallback === "string" && /\{\{.*\}\}/s.test(fallback))
    warn(`reads the default of ${quote(name)} as a template`, "Put a space between the braces.");
}

/** Other runtimes substitute `{{name}}` in one template, and know nothing more. */
export const checkPortable: PromptCheck = ({ source, entries, overrides, variables }, { config, report }) => {
  if (config.target !== "portable") return;
  const refuse: Refuse = (place, what, advice) => report(targetNotPortable(place, { what, advice }));
  if (source.spec.sections) {
    refuse(source.place.key("sections"), "sections", "They know only one system template.");
    return;
  }
  checkEntries(entries, refuse);
  for (const [key, override] of overrides) {
    if (key.includes("*"))
      refuse(override.place, `the override ${quote(key)}`, "They match no globs. Name each model.");
    else {
      const advice = "Make sure that yours applies model_overrides, or give the model a prompt of its own.";
      report(targetDiffers(override.place, { what: `drops the override ${quote(key)} in some versions`, advice }));
    }
    checkEntries(override.entries, refuse);
  }
  for (const variable of variables) {
    checkVariable(variable, refuse, report);
    checkDefault(variable, report);
  }
};
