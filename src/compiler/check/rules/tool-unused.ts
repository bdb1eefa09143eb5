import type { Step } from "../../../format/index.js";
import { quote } from "../../../support/wording.js";
import { defineWarning } from "../../diagnostics/finding.js";
import { fileOf } from "../../formats/entries.js";
import { toolKeysOf } from "../../formats/inline-tools.js";
import { isLibraryFile } from "../../project/includes.js";
import type { Rule, WorkspaceCheck } from "../check.js";

const toolUnused = defineWarning<{ name: string }>("tool-unused", {
  about: "No prompt or composition names a tool.",
  message: ({ name }) => `No prompt allows the tool ${quote(name)}.`,
  hint: () => "Add it to a prompt's allowed_tools, or remove it.",
});

function toolsOf(step: Step): string[] {
  if (step.kind === "parallel") return step.branches.flatMap(toolsOf);
  return step.kind === "tool" ? [step.tool] : step.kind === "agent" ? (step.tools ?? []) : [];
}

/** The tool ships in the pack, but no model is ever offered it. */
const checkWorkspace: WorkspaceCheck = ({ tools }, report, projects) => {
  const manifests = tools.filter((tool) => !tool.isInline && !isLibraryFile(fileOf(tool)));
  const unused = new Map(manifests.map((tool) => [tool.name, tool]));
  for (const { config, prompts } of projects) {
    // A skill brings tools of its own choice, and its file is not ours to read.
    if (config.skills?.some((skill) => typeof skill === "string" || "path" in skill)) return;
    for (const { source } of prompts) {
      for (const name of toolKeysOf(source)) unused.delete(name);
      for (const name of source.spec.tool_policy?.blocklist ?? []) unused.delete(name);
    }
    for (const { steps } of Object.values(config.compositions ?? {}))
      for (const name of steps.flatMap(toolsOf)) unused.delete(name);
  }
  for (const tool of unused.values()) report(toolUnused(tool.namePlace, tool));
};

export const toolUnusedRule: Rule = { warning: toolUnused, checkWorkspace };
