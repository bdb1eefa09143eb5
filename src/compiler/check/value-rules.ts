import type { JsonSchema, Validation } from "../../format/index.js";
import { isRecord } from "../../runtime/values.js";
import { validationTest } from "../../runtime/variables.js";
import { withinTime } from "../../support/within-time.js";
import { patternSlow } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { LIMITS } from "../limits.js";
import { patternsIn, schemaProblem } from "./json-schema.js";
import { checkPattern } from "./pattern.js";

/*
 * The only place where the compiler runs a user's pattern. One that backtracks can take years, so each run has a limit.
 * An ordinary pattern needs microseconds, so it passes on the slowest machine as on the fastest.
 */

const TOO_SLOW = Symbol("too slow");

/** A rule that has used up its time once gets less from then on, or a hundred prompts that share it would take minutes. */
const slowRules = new Set<string>();
const SHORT_LIMIT_MS = LIMITS.patternTime / 20;

/** Time in which the process did not run, as on a busy or a sleeping machine, does not count against the rule. */
function runRule<T>(rule: string, work: () => T): T | typeof TOO_SLOW {
  const limit = slowRules.has(rule) ? SHORT_LIMIT_MS : LIMITS.patternTime;
  const start = process.cpuUsage();
  for (let wait = limit; ; wait *= 2) {
    const result = withinTime<T | typeof TOO_SLOW>(wait, work, () => TOO_SLOW);
    if (result !== TOO_SLOW) return result;
    const { user, system } = process.cpuUsage(start);
    if ((user + system) / 1000 >= limit * 0.8) break;
  }
  slowRules.add(rule);
  return TOO_SLOW;
}

/**
 * Setting a limit takes longer than building a prompt. Without a group, each repetition at most multiplies a match's
 * steps by the text's length. This counts the signs in classes and escapes too, and so errs toward a limit.
 */
function isSurelyQuick(pattern: string, value: unknown): boolean {
  if (typeof value !== "string" || pattern.includes("(")) return false;
  const repetitions = pattern.match(/[*+?{]/g)?.length ?? 0;
  return pattern.length * (value.length + 1) ** (repetitions + 1) < 10_000_000;
}

/** What is wrong with a value, in words that can follow "it". A rule that cannot say is reported at `place`, its own. */
export function validationProblem(
  validation: Validation,
  value: unknown,
  place: Place,
  report: Report,
): string | undefined {
  const { pattern } = validation;
  const test = (): string | undefined => validationTest(validation)(value);
  if (!pattern) return test();
  if (!checkPattern(pattern, place.at("pattern"), report)) return;
  if (isSurelyQuick(pattern, value)) return test();
  const problem = runRule(pattern, test);
  if (problem !== TOO_SLOW) return problem;
  report(patternSlow(place.at("pattern"), { pattern, value }));
  return undefined;
}

function textsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return isRecord(value) ? Object.entries(value).flatMap(textsIn) : [];
}

/** The same for a valid JSON Schema. */
export function schemaRuleProblem(
  schema: JsonSchema,
  value: unknown,
  place: Place,
  report: Report,
): string | undefined {
  const text = JSON.stringify(schema);
  // Only a pattern, a format's pattern or a reference can make a check outgrow the sizes of the schema and the value.
  if (!/"(?:pattern|patternProperties|format|\$\w*[rR]ef)":/.test(text)) return schemaProblem(schema, value);
  const problem = runRule(text, () => schemaProblem(schema, value));
  if (problem !== TOO_SLOW) return problem;
  // A validator that was stopped cannot say where it was, so each pattern is tried alone.
  const texts = textsIn(value);
  const slow = patternsIn(schema, place).find(
    ({ pattern }) => runRule(pattern, () => texts.filter((text) => new RegExp(pattern, "u").test(text))) === TOO_SLOW,
  );
  report(patternSlow(slow?.place ?? place, { pattern: slow?.pattern, value }));
  return undefined;
}
