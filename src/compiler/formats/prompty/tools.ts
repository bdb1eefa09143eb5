import { toolSpec } from "../../../format/generated/validate-sources.js";
import type { ToolSpec } from "../../../format/index.js";
import { compact } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import { quote } from "../../../support/wording.js";
import { conform } from "../../data/shape.js";
import { promptyDiffers } from "../../diagnostics/catalogue/dialects.js";
import type { Place } from "../../diagnostics/place.js";
import type { ToolSource } from "../entries.js";
import type { Draft } from "./draft.js";
import { kindOf, type Property, propertiesIn, SchemaWriter } from "./properties.js";

/** Prompty 1 has OpenAI's own spelling, and its later releases call the name `id`. */
function toolsIn(tools: unknown, place: Place, { report }: Draft): Property[] {
  const flatten = (tool: unknown): unknown =>
    isRecord(tool) ? { name: tool.id, ...tool, ...(isRecord(tool.function) && tool.function) } : tool;
  return propertiesIn(Array.isArray(tools) ? tools.map(flatten) : tools, place, report);
}

function parametersOf({ name, fields, place }: Property, { report }: Draft): unknown {
  const { parameters, bindings, strict } = fields;
  if (own(parameters, "type") === "object") return parameters;
  const bound = isRecord(bindings) ? Object.keys(bindings) : [bindings ?? []].flat().map((item) => own(item, "name"));
  if (bound.length > 0) {
    const problem = `The model does not see the bound parameters of ${quote(name)}, and nothing fills them in.`;
    report(promptyDiffers(place.key("bindings"), { problem, advice: "Add their values where you run the tool." }));
  }
  const listed = Array.isArray(own(parameters, "properties")) ? own(parameters, "properties") : parameters;
  const open = propertiesIn(listed, place.at("parameters"), report).filter((one) => !bound.includes(one.name));
  return new SchemaWriter(report, strict === true).object(open);
}

function readTool(tool: Property, draft: Draft): ToolSource | undefined {
  const { name, fields, place } = tool;
  const kind = kindOf(tool) ?? "function";
  if (kind !== "function" && !(kind === "prompty" && fields.parameters)) {
    const problem = `The ${kind} tool ${quote(name)} is left out, because only its server or file knows what it takes.`;
    const advice = "Add it to the request yourself, or describe it with kind: function.";
    return void draft.report(promptyDiffers(place.at("name"), { problem, advice }));
  }
  const value = compact({ description: fields.description ?? name, input_schema: parametersOf(tool, draft) });
  const spec = conform<ToolSpec>(toolSpec, { value, place }, draft.report)?.value;
  return spec && { kind: "tool", name, namePlace: place.at("name"), spec, place, isInline: true };
}

/** The tools that a file defines. The prompt allows them all. */
export function readTools({ tools, model }: Values, draft: Draft): ToolSource[] {
  const { root } = draft;
  const sources = [
    ...toolsIn(tools, root.at("tools"), draft),
    ...toolsIn(own(own(model, "parameters"), "tools"), root.at("model", "parameters", "tools"), draft),
  ].flatMap((tool) => readTool(tool, draft) ?? []);
  for (const [index, { name, namePlace }] of sources.entries()) draft.set(["allowed_tools", index], name, namePlace);
  return sources;
}
