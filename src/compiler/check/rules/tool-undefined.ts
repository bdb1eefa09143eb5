import { quote, suggest } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { toolKeysOf } from "../../formats/inline-tools.js";
import type { ProjectCheck, Rule } from "../check.js";
import { isRemoteTool } from "../references.js";

export const toolUndefined = defineWarning<{ name: string; names: string[] }>("tool-undefined", {
  about:
    "A prompt allows a tool that the project does not define. Names that start with `mcp__` or `a2a__` are exempt.",
  message: ({ name }) => `The tool ${quote(name)} has no definition, so the host must supply it.`,
  hint: ({ name, names }) => suggest(name, names, "Add a Tool manifest, unless the host defines it."),
});

/** The host may supply the tool, so this is legal. More often it is a slip. */
const checkProject: ProjectCheck = ({ sources, prompts }, report) => {
  if (sources.isIncomplete) return;
  for (const { source } of prompts) {
    toolKeysOf(source).forEach((name, index) => {
      if (sources.tools.has(name) || isRemoteTool(name)) return;
      report(toolUndefined(source.place.at("allowed_tools", index), { name, names: sources.toolNames() }));
    });
  }
};

export const toolUndefinedRule: Rule = { warning: toolUndefined, checkProject };
