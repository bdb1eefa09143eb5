import { PromptPackError } from "../../runtime/error.js";
import { withinTime } from "../../support/within-time.js";
import { JOBS } from "./jobs.js";

export interface Task {
  job: keyof typeof JOBS;
  input: unknown;
  limitMs: number;
}

export type Outcome = { output: unknown } | { refusal: string; variables?: string[]; isRunaway?: boolean };

export default function work({ job, input, limitMs }: Task): Outcome {
  const refusal = `A template or a pattern ran for more than ${limitMs} ms, and was stopped.`;
  try {
    return withinTime<Outcome>(
      limitMs,
      () => ({ output: JOBS[job](input as never) }),
      () => ({ refusal, isRunaway: true }),
    );
  } catch (error) {
    if (error instanceof PromptPackError) return { refusal: error.message, variables: error.variables };
    if (error instanceof RangeError)
      return { refusal: `The input is too large or too deeply nested: ${error.message}.` };
    throw error;
  }
}
