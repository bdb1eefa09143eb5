import { quote, suggest } from "../../support/wording.js";
import { fieldInvalid } from "../diagnostics/catalogue/manifests.js";
import { chosenTool } from "../emit/parameters.js";
import type { PromptCheck } from "./check.js";

/** A provider refuses a demand for a tool that the request does not hold. */
export const checkToolChoice: PromptCheck = ({ source: { spec, place } }, { report }) => {
  const name = chosenTool(spec.tool_policy);
  if (name === undefined) return;
  const usable = (spec.allowed_tools ?? []).filter((tool) => !spec.tool_policy?.blocklist?.includes(tool));
  if (usable.includes(name)) return;
  report(
    fieldInvalid(place.at("tool_policy", "tool_choice"), {
      field: "tool_choice",
      problem: `must be auto, required, none or a tool that the prompt may use, not ${quote(name)}`,
      advice: suggest(name, ["auto", "required", "none", ...usable]),
    }),
  );
};
