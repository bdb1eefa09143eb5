import { fitTool, type Tool } from "../../../adapters/models/fit-tools.js";
import { identifyModel } from "../../../adapters/models/identify.js";
import { rulesFor } from "../../../adapters/models/rules.js";
import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { emitTool } from "../../emit/settings.js";
import type { ProjectCheck, Rule } from "../check.js";

const toolRefused = defineWarning<{ name: string; refusers: string[]; what: string }>("tool-refused", {
  about: "A provider would refuse a tool's name or schema. With `models` in the config, only those models count.",
  message: ({ name, refusers, what }) =>
    `${refusers.join(" and ")} would refuse the tool ${quote(name)}: it has ${what}.`,
  hint: () => "Change the tool, or list the models that you use under models in the config.",
});

/** Without `models`, one model stands for each provider, whose limits on tools are the same for all. */
const PROVIDERS = [
  { label: "OpenAI", model: "gpt-5" },
  { label: "Anthropic", model: "claude-sonnet-4-5" },
  { label: "Gemini", model: "gemini-2.5-flash" },
];

const checkProject: ProjectCheck = ({ config, tools }, report) => {
  const targets = config.models?.map((model) => ({ label: model, model })) ?? PROVIDERS;
  const judges = targets.map(({ label, model }) => ({ label, rules: rulesFor(identifyModel(model)) }));
  for (const { name, namePlace, spec, place } of tools) {
    const tool = emitTool(name, spec) as Tool;
    const refusersByFault = new Map<string, Set<string>>();
    for (const { label, rules } of judges) {
      fitTool(tool, rules, (what) => refusersByFault.set(what, new Set(refusersByFault.get(what)).add(label)));
    }
    for (const [what, refusers] of refusersByFault) {
      const at = what.startsWith("a name") ? namePlace : place.key("input_schema");
      report(toolRefused(at, { name, refusers: [...refusers], what }));
    }
  }
};

export const toolRefusedRule: Rule = { warning: toolRefused, checkProject };
