import type { JsonSchema, PackValidator } from "../../format/index.js";
import { messageOf } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import type { ValidationResult } from "../policy/processor.js";
import { builtInCheck } from "./built-in.js";
import { isEnforced } from "./enforced.js";

type Outcome = boolean | ValidationResult;
export type ValidatorHandler = (text: string, params: Record<string, unknown>) => Outcome | Promise<Outcome>;

export interface ValidatorOptions {
  /** By type. A handler wins over the built-in check of the same name. */
  handlers?: Record<string, ValidatorHandler>;
  /** Adds a last verdict, of the type `output_schema`. */
  outputSchema?: JsonSchema;
  /** What the text is. A validator checks answers, unless its `direction` is `input` or `both`. */
  direction?: "input" | "output";
  /** The text's size as the provider counted it. Without it, limits in tokens use an estimate. */
  tokens?: number;
}

export interface Verdict {
  type: string;
  ok: boolean;
  /** Why it failed, starting with the type. */
  reason?: string;
  /** Whether this verdict rejects the text: it failed without `fail_on_violation: false`, or could not run. */
  rejects: boolean;
  /** Set if the validator could not run, so that no other text would pass either. */
  unusable?: true;
}

async function faultOf(validator: PackValidator, text: string, options: ValidatorOptions): Promise<string | undefined> {
  const { type, params = {} } = validator;
  const handler = own(options.handlers, type);
  if (handler) {
    const outcome = await handler(text, params);
    const ok: unknown = own(outcome, "ok") ?? outcome;
    if (typeof ok !== "boolean") throw new Error("its handler gave neither a boolean nor { ok, reason }");
    return ok ? undefined : `${own(outcome, "reason") || "failed"}`;
  }
  const check = builtInCheck(type, params);
  if (!check) throw new Error("it is not built in, and no handler was given for it");
  return check(text, options.tokens);
}

async function verdictOf(validator: PackValidator, text: string, options: ValidatorOptions): Promise<Verdict> {
  const { type, params, message = params?.message } = validator;
  try {
    const fault = await faultOf(validator, text, options);
    if (fault === undefined) return { type, ok: true, rejects: false };
    const reason = `${type}: ${message ? `${message} (${fault})` : fault}`;
    return { type, ok: false, reason, rejects: isEnforced(validator) };
  } catch (error) {
    return { type, ok: false, reason: `${type} cannot run: ${messageOf(error)}`, rejects: true, unusable: true };
  }
}

/** One verdict for each enabled validator, in order. */
export async function runValidators(
  validators: readonly PackValidator[],
  text: string,
  options: ValidatorOptions = {},
): Promise<Verdict[]> {
  const { direction = "output", outputSchema: schema } = options;
  const applies = ({ enabled, params }: PackValidator): boolean =>
    enabled !== false && (params?.direction === "both" || (params?.direction === "input") === (direction === "input"));
  const verdicts = await Promise.all(
    validators.filter(applies).map((validator) => verdictOf(validator, text, options)),
  );
  if (!schema) return verdicts;
  const verdict = await verdictOf({ type: "json_schema", params: { schema } }, text, {});
  const type = "output_schema";
  return [
    ...verdicts,
    { ...verdict, type, ...(verdict.reason && { reason: verdict.reason.replace(verdict.type, type) }) },
  ];
}
