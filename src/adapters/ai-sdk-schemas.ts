import type { JsonSchema } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";
import { checkData } from "../schemas/data.js";
import { parseOutput } from "../schemas/output.js";

/** A Standard Schema that carries a JSON Schema, and validates by it. */
export interface AISchema<Value = unknown> {
  "~standard": {
    version: 1;
    vendor: string;
    /** Only a type. */
    types?: { input: unknown; output: Value };
    validate(value: unknown): { value: Value; issues?: undefined } | { issues: { message: string }[] };
    jsonSchema: { input(): JsonSchema; output(): JsonSchema };
  };
}

/** The SDK's `Output` interface. */
export interface AIOutput<Value = unknown> {
  name: string;
  /** For `Output.object({ schema })`, which also streams partial objects. */
  schema: AISchema<Value>;
  responseFormat: Promise<{ type: "json"; schema: object }>;
  parseCompleteOutput(answer: { text: string }): Promise<Value>;
  parsePartialOutput(answer: { text: string }): Promise<{ partial: unknown } | undefined>;
  createElementStreamTransform(): undefined;
}

/** The model gets `sent`, and its value is held against `written`. Providers need some schemas in another form. */
export function schemaOf(sent: JsonSchema, written = sent): AISchema {
  const copy = (): JsonSchema => structuredClone(sent);
  const validate: AISchema["~standard"]["validate"] = (given) => {
    const { value, problem } = checkData(written, given);
    return problem ? { issues: [{ message: `The value ${problem}.` }] } : { value };
  };
  const validateForSdk = (given: unknown): object => {
    const result = validate(given);
    if (result.issues) return { success: false, error: new Error(result.issues[0]?.message) };
    return { success: true, value: result.value };
  };
  return {
    // The SDK closes every object of a Standard Schema, but sends a schema with its own mark as it is.
    ...{ [Symbol.for("vercel.ai.schema")]: true, jsonSchema: sent, validate: validateForSdk },
    "~standard": { version: 1, vendor: "promptpack", validate, jsonSchema: { input: copy, output: copy } },
  };
}

export const outputOf = (schema: JsonSchema, prompt: AssembledPrompt): AIOutput => ({
  name: "object",
  schema: schemaOf(schema, prompt.outputSchema),
  responseFormat: Promise.resolve({ type: "json", schema }),
  parseCompleteOutput: async ({ text }) => parseOutput(prompt, text),
  async parsePartialOutput({ text }) {
    try {
      return { partial: JSON.parse(text) };
    } catch {
      // The answer is still arriving. If it never becomes JSON, `parseCompleteOutput` throws.
      return undefined;
    }
  },
  createElementStreamTransform: () => undefined,
});
