export type PromptPackErrorCode =
  | "pack-unreadable"
  | "pack-invalid"
  | "pack-too-new"
  | "integrity-mismatch"
  | "prompt-not-found"
  | "variable-missing"
  | "variable-invalid"
  | "dialect-missing"
  | "render-failed"
  | "request-invalid"
  | "request-unsupported"
  | "output-invalid"
  | "tool-call-invalid"
  | "state-invalid"
  | "policy-invalid"
  | "prompt-too-long"
  | "provider-missing"
  | "provider-invalid"
  | "provider-unreachable"
  | "provider-timeout"
  | "provider-failed"
  | "provider-interrupted"
  | "evaluation-invalid"
  | `hub-${"unauthorized" | "forbidden" | "not-found" | "conflict" | "too-large" | "invalid" | "rate-limited" | "unavailable"}`
  | "compile-failed";

export interface PromptPackErrorDetails {
  prompt?: string;
  variables?: string[];
  cause?: unknown;
}

/**
 * Every failure that promptpack reports. Test `code`, not the message.
 *
 * @example
 * if (error instanceof PromptPackError && error.code === "variable-missing") console.log(error.variables);
 */
export class PromptPackError extends Error {
  override name = "PromptPackError";
  declare readonly code: PromptPackErrorCode;
  /** The task type that failed. */
  declare readonly prompt?: string;
  /** Every variable that is missing or invalid. */
  declare readonly variables?: string[];

  constructor(code: PromptPackErrorCode, message: string, details?: PromptPackErrorDetails) {
    super(message);
    Object.assign(this, { code }, details);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
