import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { PromptPackError } from "../runtime/error.js";
import type { OutputOf } from "../runtime/prompt-types.js";
import { type Checked, checkJson } from "./data.js";

type Answered = Partial<Pick<AssembledPrompt, "taskType" | "outputSchema">>;

/** @internal */
export const checkOutput = ({ outputSchema }: Answered, text: string): Checked =>
  outputSchema ? checkJson(outputSchema, text) : { value: text };

/** @internal */
export const outputInvalid = ({ taskType }: Answered, problem: string): PromptPackError =>
  new PromptPackError("output-invalid", `The answer to prompt "${taskType}" ${problem}.`, { prompt: taskType });

/**
 * A model's answer as the value that the prompt's `output_schema` describes, or as it is if there is no schema.
 * Any other answer throws `output-invalid`, and so does a missing one.
 *
 * @example
 * const { urgent } = parseOutput(prompt, completion.choices[0]?.message.content);
 */
export function parseOutput<Prompt extends AssembledPrompt>(
  prompt: Prompt,
  text: string | null | undefined,
): OutputOf<Prompt> {
  if (!Array.isArray(prompt?.allowedTools))
    throw new PromptPackError("request-invalid", "parseOutput takes a prompt from load() or loadWithVars().");
  if (typeof text !== "string") throw outputInvalid(prompt, text == null ? "has no text" : "must be given as its text");
  const { value, problem } = checkOutput(prompt, text);
  if (problem) throw outputInvalid(prompt, problem);
  return value as OutputOf<Prompt>;
}
