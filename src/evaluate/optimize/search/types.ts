import type { PromptSpec } from "../../../format/index.js";
import type { Registry } from "../../../runtime/registry.js";
import type { AnswerCache } from "../../tests/answer-cache.js";
import type { Comparison } from "../../tests/comparison.js";
import type { runTests } from "../../tests/runner.js";
import type { TestCase, TestedModel } from "../../tests/types.js";
import type { Parts } from "./parts.js";

export interface SearchOptions {
  spec: PromptSpec;
  /** All the tests of that prompt. */
  cases: TestCase[];
  /** Builds the project with another spec for the prompt, or says why it does not build. */
  compile(spec: PromptSpec): Promise<Registry | { fault: string }>;
  /** `runTests`, with a way to reach the providers. */
  run: typeof runTests;
  cache: AnswerCache;
  model: TestedModel;
  rewriter: TestedModel;
  /** The most tokens of one reply of the rewriter's. */
  rewriteTokens?: number;
  repeat: number;
  /** The most calls, of all kinds. */
  budget: number;
  onTrial?(trial: Trial): void;
}

/** One version of the prompt. */
export interface Candidate {
  spec: PromptSpec;
  registry: Registry;
  /** How it came from the original. */
  steps: string[];
  hasExamples: boolean;
  /** Its pass rate on each of the choosing cases. */
  scores: number[];
}

export interface Trial {
  steps: string[];
  /** On the choosing cases, if it got that far. */
  passRate?: number;
  /** Why it did not. */
  rejection?: string;
  /** A provider failed, so the trial says nothing of the candidate. */
  isProviderFault?: boolean;
}

export interface SearchResult {
  sizes: Record<keyof Parts | "unused", number>;
  calls: number;
  trials: Trial[];
  /** Absent if no candidate beat the original on the choosing cases. The held-out cases are then not run. */
  winner?: { spec: PromptSpec; steps: string[]; heldOut: Comparison; holds: boolean };
}
