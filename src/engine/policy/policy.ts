import type { OutputPolicySpec } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import { choicesOf } from "../../sections/state.js";
import { compilePattern } from "./pattern.js";

export const PATTERN_FIELDS = ["strip_patterns", "forbidden_patterns", "require_patterns"] as const;

type Kind = [name: string, test: (value: unknown) => boolean];
const LIST: Kind = [
  "a list of strings",
  (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
];
const COUNT: Kind = ["a whole number, 0 or more", (value) => Number.isInteger(value) && Number(value) >= 0];

const KINDS: Record<keyof OutputPolicySpec, Kind> = {
  strip_prefixes: LIST,
  strip_patterns: LIST,
  collapse_whitespace: ["true or false", (value) => typeof value === "boolean"],
  append_suffix: ["a string", (value) => typeof value === "string"],
  min_length: COUNT,
  max_length: COUNT,
  forbidden_substrings: LIST,
  forbidden_patterns: LIST,
  require_patterns: LIST,
};

function checkedEntries(spec: OutputPolicySpec): [string, unknown][] {
  const entries = Object.entries(spec).filter(([, value]) => value != null);
  for (const [field, value] of entries) {
    const kind = own<Kind>(KINDS, field);
    const problem = kind
      ? !kind[1](value) && `An output policy's ${field} must be ${kind[0]}.`
      : `An output policy has no field "${field}". ${choicesOf(Object.keys(KINDS))}`;
    if (problem) throw new PromptPackError("policy-invalid", problem);
  }
  return entries;
}

/** The rules that clean and check an answer. A bad field or pattern throws here, before any model is called. */
export class OutputPolicy {
  readonly strip_prefixes: string[] = [];
  readonly strip_patterns: string[] = [];
  readonly collapse_whitespace?: boolean;
  readonly append_suffix?: string;
  readonly min_length?: number;
  readonly max_length?: number;
  readonly forbidden_substrings: string[] = [];
  readonly forbidden_patterns: string[] = [];
  readonly require_patterns: string[] = [];

  constructor(spec: OutputPolicySpec = {}) {
    Object.assign(this, structuredClone(Object.fromEntries(checkedEntries(spec))));
    for (const field of PATTERN_FIELDS) for (const pattern of this[field]) compilePattern(pattern);
  }

  /** A new policy, in which the lists of `overrides` extend these, and its other fields replace these. */
  mergedWith(overrides: OutputPolicySpec = {}): OutputPolicy {
    const merged = checkedEntries(overrides).map(([field, value]) => {
      const base = own(this, field);
      return [field, Array.isArray(base) ? base.concat(value) : value];
    });
    return new OutputPolicy({ ...this, ...Object.fromEntries(merged) });
  }
}
