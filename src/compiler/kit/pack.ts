import type { JsonSchema, Pack, PackPrompt, PackTool, ToolSpec } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { extensionOf } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import { type Variable, variablesOf } from "../../runtime/variables.js";
import { plural } from "../../support/wording.js";
import { parseJson } from "../data/json.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import { emitTool } from "../emit/settings.js";
import { entryOf } from "./memory-repository.js";

export const getPrompt = (pack: Pack, taskType: string): PackPrompt | undefined => own(pack.prompts, taskType);

/** The task types, in order. */
export const listPrompts = (pack: Pack): string[] => Object.keys(pack.prompts).sort();

function callersVariables(pack: Pack, taskType: string): Variable[] {
  const prompt = getPrompt(pack, taskType);
  return prompt ? variablesOf(prompt, own(extensionOf(pack)?.prompts, taskType)).filter(({ fixed }) => !fixed) : [];
}

export const getRequiredVariables = (pack: Pack, taskType: string): string[] =>
  callersVariables(pack, taskType).flatMap(({ name, required }) => (required ? name : []));

/** Each optional variable with its default, which is undefined if it has none. */
export const getOptionalVariables = (pack: Pack, taskType: string): Record<string, unknown> =>
  Object.fromEntries(
    callersVariables(pack, taskType)
      .filter(({ required }) => !required)
      .map((variable) => [variable.name, variable.default]),
  );

export const getToolNames = (pack: Pack, taskType: string): string[] => [...(getPrompt(pack, taskType)?.tools ?? [])];

/** One line, such as `Pack: support v1.2.0 (3 prompts)`. */
export const summary = (pack: Pack): string =>
  `Pack: ${pack.name} v${pack.version.replace(/^v/, "")} (${plural(listPrompts(pack).length, "prompt")})`;

/** A tool as a pack holds it. The schema may be JSON text. */
export function convertToolToPackTool(name: string, description: string, inputSchema?: JsonSchema | string): PackTool {
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const schema =
    typeof inputSchema === "string" ? parseJson(`${name}.json`, inputSchema, report)[0]?.value : inputSchema;
  const [tool] = entryOf("tool", name, compact({ description, input_schema: schema }), report);
  throwErrors(findings);
  return emitTool(name, tool?.spec as ToolSpec);
}
