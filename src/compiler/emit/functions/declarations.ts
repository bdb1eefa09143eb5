import type { PromptRecord } from "../../../runtime/settings.js";
import { variablesOf } from "../../../runtime/variables.js";
import { stringLiteral } from "../../../template/backends/module/literal.js";
import { docComment } from "../schema-type.js";

/** What an editor shows on hover. */
function about({ prompt, extension }: PromptRecord): string {
  const lines = variablesOf(prompt, extension)
    .filter(({ fixed }) => !fixed)
    .map(({ name, type, inferred, required, description, default: fallback }) => {
      const presence = fallback === undefined ? !required && "optional" : `default ${JSON.stringify(fallback)}`;
      const facts = [!inferred && type, presence].filter(Boolean).join(", ");
      const text = description?.trim().replace(/\s+/g, " ");
      return `- \`${name}\`${facts && ` (${facts})`}${text ? `: ${text}` : ""}`;
    });
  return [prompt.description?.trim(), lines.join("\n")].filter(Boolean).join("\n\n");
}

/** What stands before a function's name in its declaration. */
export const FUNCTION_KEYWORDS = "export function ";

/** A function's declaration, in terms of `Prompts`. Its last line holds the name. */
export function functionDeclaration(record: PromptRecord, name: string): string {
  const taskType = stringLiteral(record.taskType);
  const needsValues = variablesOf(record.prompt, record.extension).some(
    (variable) => variable.required && !variable.fixed && variable.default === undefined,
  );
  const parameters = `vars${needsValues ? "" : "?"}: Prompts[${taskType}]["vars"], model?: string`;
  const result = `import("promptpack").TypedPrompt<Prompts, ${taskType}>`;
  return `${docComment(about(record), "")}${FUNCTION_KEYWORDS}${name}(${parameters}): ${result};\n`;
}
