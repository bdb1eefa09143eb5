import { messageOf, PromptPackError } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import type { Check, CheckContext } from "./types.js";

async function failureOf(name: string, check: Check, text: string, context: CheckContext): Promise<string[]> {
  const subject = `The check ${JSON.stringify(name)}`;
  let outcome: unknown;
  try {
    // Other cells share the row and the values.
    outcome = await check(text, structuredClone(context));
  } catch (cause) {
    // `node:assert` and Chai say this way that the answer is wrong, and not that the check is.
    if (cause instanceof Error && cause.name === "AssertionError") return [`${subject} fails: ${cause.message}`];
    throw new PromptPackError("evaluation-invalid", `${subject} threw: ${messageOf(cause)}`, { cause });
  }
  const ok = own(outcome, "ok") ?? outcome;
  if (typeof ok !== "boolean")
    throw new PromptPackError("evaluation-invalid", `${subject} gave neither a boolean nor { ok, reason }.`);
  const reason = own(outcome, "reason");
  return ok ? [] : [reason ? `${subject} fails: ${reason}` : `${subject} fails.`];
}

/** Runs the user's own functions on an answer. */
export async function ownCheckFailures(
  checks: Record<string, Check> = {},
  text: string,
  context: CheckContext,
): Promise<string[]> {
  const failures: string[] = [];
  for (const [name, check] of Object.entries(checks)) failures.push(...(await failureOf(name, check, text, context)));
  return failures;
}
