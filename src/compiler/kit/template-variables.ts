import type { PromptSpec } from "../../format/index.js";
import { memoryFiles } from "../../support/files.js";
import { parseSource } from "../../template/source/parse.js";
import { fragmentMissing } from "../diagnostics/catalogue/fragments.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import { linkPrompt } from "../link/index.js";
import { environmentsIn } from "../link/references.js";
import { Sources } from "../project/sources.js";
import { checkedPrompt } from "./repository.js";

/** The variables that a template reads in any branch, in order of first use. Throws if it is malformed. */
export function extractVariablesFromTemplate(template: string, format?: PromptSpec["template_format"]): string[] {
  const body = textPlace("template", template);
  const spec = { system_template: template, template_format: format ?? "handlebars" };
  const prompt = { ...checkedPrompt({ kind: "PromptConfig", spec }), body };
  const library = new Sources(memoryFiles(new Map()));
  const findings: Finding[] = [];
  // The empty name stands for every environment that no block names.
  const names = [...new Set([...environmentsIn(parseSource(template).nodes), ""])].flatMap((env) => {
    const linked = linkPrompt(prompt, [], { library, env, vars: {}, report: (finding) => findings.push(finding) });
    return linked ? [...linked.state.uses.byVariable.keys(), ...linked.variables.map(({ value }) => value.name)] : [];
  });
  // A template on its own has no project to hold its fragments.
  throwErrors(findings.filter(({ code }) => code !== fragmentMissing.code));
  return [...new Set(names)];
}
