import type { JsonSchema, PackTool } from "../../format/index.js";
import { recordOf } from "../normalize/turn.js";
import { describeRefused, mapSchema } from "../schemas.js";
import type { ModelRules } from "./rules.js";

export type Tool = Required<Pick<PackTool, "name" | "description" | "parameters">>;

/** Escapes and character classes are skipped, because `\(?=` and `[(?!]` look at nothing. */
const hasLookaround = (pattern: unknown): boolean =>
  typeof pattern === "string" && /\(\?<?[=!]/.test(pattern.replace(/\\.|\[(?:\\.|[^\]\\])*\]/gs, "x"));

/** A keyword that the model refuses moves into the description, where it is read but not enforced. */
export function fitSchema(schema: JsonSchema, rules: ModelRules, refuse: (what: string) => void): JsonSchema {
  if (!rules.refusesLookaround && !rules.arraysNeedItems) return schema;
  return mapSchema(schema, (level) => {
    const lacksItems = rules.arraysNeedItems && [level.type].flat().includes("array") && level.items === undefined;
    const mended = lacksItems ? { ...level, items: {} } : level;
    if (!rules.refusesLookaround || !hasLookaround(level.pattern)) return mended;
    refuse(`a lookaround in the pattern ${JSON.stringify(level.pattern)}`);
    return describeRefused(mended, (keyword) => keyword !== "pattern");
  });
}

/** The tool as the model takes it, or undefined if the model refuses a name in it. */
export function fitTool(tool: Tool, rules: ModelRules, refuse: (what: string) => void): Tool | undefined {
  const { toolName, argumentName, refusedAtSchemaTop = [] } = rules;
  if (toolName && !toolName.pattern.test(tool.name)) {
    refuse(`a name that is not ${toolName.wording}`);
    return undefined;
  }
  const names = Object.keys(recordOf(tool.parameters.properties));
  const misnamed = argumentName && names.find((name) => !argumentName.pattern.test(name));
  if (argumentName && misnamed !== undefined) {
    refuse(`an argument ${JSON.stringify(misnamed)} whose name is not ${argumentName.wording}`);
    return undefined;
  }
  const refused = refusedAtSchemaTop.filter((keyword) => keyword in tool.parameters);
  for (const keyword of refused) refuse(`${keyword} at the top of its schema`);
  const top =
    refused.length > 0 ? describeRefused(tool.parameters, (keyword) => !refused.includes(keyword)) : tool.parameters;
  return { ...tool, parameters: fitSchema(top, rules, refuse) as Tool["parameters"] };
}
