import { isDeepStrictEqual } from "node:util";
import { own } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { toolDuplicate } from "../diagnostics/catalogue/references.js";
import { type Finding, firstDefined } from "../diagnostics/finding.js";
import { fileOf, type ToolSource } from "../formats/entries.js";

/** The first thing that a model would see otherwise. */
function differenceOf({ spec: one }: ToolSource, { spec: other }: ToolSource): string | undefined {
  if (one.description !== other.description) return "its description";
  if (isDeepStrictEqual(one.input_schema, other.input_schema)) return undefined;
  const [ours, theirs] = [one, other].map(({ input_schema }) => input_schema?.properties ?? {});
  const name = Object.keys({ ...ours, ...theirs }).find((key) => !isDeepStrictEqual(own(ours, key), own(theirs, key)));
  if (name !== undefined) return `its parameter ${quote(name)}`;
  const needsTheSame = isDeepStrictEqual(one.input_schema?.required, other.input_schema?.required);
  return needsTheSame ? "the schema of its parameters" : "its list of required parameters";
}

/** The error for a second tool of one name. There is none if a prompt's file only repeats the first. */
export function toolClash(tool: ToolSource, first: ToolSource): Finding | undefined {
  const { name, namePlace } = tool;
  const related = firstDefined(first.namePlace);
  if (!tool.isInline && !first.isInline) return toolDuplicate(namePlace, { name }, related);
  const difference = differenceOf(tool, first);
  if (!difference) return undefined;
  const file = fileOf(tool) === fileOf(first) ? undefined : fileOf(tool.isInline ? tool : first);
  return toolDuplicate(namePlace, { name, difference, file }, related);
}
