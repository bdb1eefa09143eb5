import { repr } from "../../dialects/python/repr.js";
import type { OutputPolicySpec, PromptState } from "../../format/index.js";
import { escapePattern } from "../../template/glob.js";
import { cut, lengthOf } from "../characters.js";
import { compilePattern } from "./pattern.js";
import { OutputPolicy } from "./policy.js";

/** The call that an answer belongs to, for a processor of your own. */
export interface ProcessingContext {
  prompt?: string;
  route?: string;
  state?: PromptState;
}

export interface ValidationResult {
  ok: boolean;
  reason?: string;
}

const toPolicy = (spec: OutputPolicySpec): OutputPolicy =>
  spec instanceof OutputPolicy ? spec : new OutputPolicy(spec);

const collapsed = (text: string): string =>
  text
    .replace(/[ \t]+/g, " ")
    .replaceAll(" \n", "\n")
    .replace(/\n{3,}/g, "\n\n");

function faultOf(text: string, policy: OutputPolicy): string | undefined {
  const { min_length = 0, max_length = Number.POSITIVE_INFINITY } = policy;
  const length = lengthOf(text);
  if (length < min_length) return `too short (<${min_length})`;
  if (length > max_length) return `too long (>${max_length})`;
  const substring = policy.forbidden_substrings.find((rule) => rule && text.includes(rule));
  if (substring) return `forbidden substring: ${repr(substring)}`;
  const forbidden = policy.forbidden_patterns.find((rule) => rule && compilePattern(rule).test(text));
  if (forbidden) return `forbidden pattern: ${repr(forbidden)}`;
  const missing = policy.require_patterns.find((rule) => rule && !compilePattern(rule).test(text));
  return missing && `missing required pattern: ${repr(missing)}`;
}

/** Applies an output policy. An engine merges each prompt's policy over the processor's own. */
export class OutputProcessor {
  readonly policy: OutputPolicy;

  constructor(policy: OutputPolicySpec = {}) {
    this.policy = toPolicy(policy);
  }

  clean(answer: string, _context?: ProcessingContext, policy: OutputPolicySpec = this.policy): string {
    const { strip_prefixes, strip_patterns, collapse_whitespace, max_length, append_suffix = "" } = toPolicy(policy);
    let text = answer;
    for (const prefix of strip_prefixes)
      text = text.trimStart().replace(new RegExp(`^${escapePattern(prefix)}`, "iu"), "");
    for (const pattern of strip_patterns) text = text.replace(compilePattern(pattern, "gm"), "");
    text = text.trim();
    if (collapse_whitespace) text = collapsed(text);
    // The suffix counts toward the limit, so the cut leaves room for it.
    if (max_length !== undefined) text = cut(text, max_length - lengthOf(append_suffix.trimEnd())).trimEnd();
    return (text + append_suffix).trim();
  }

  validate(text: string, _context?: ProcessingContext, policy: OutputPolicySpec = this.policy): ValidationResult {
    const reason = faultOf(text, toPolicy(policy));
    return reason ? { ok: false, reason } : { ok: true };
  }
}
