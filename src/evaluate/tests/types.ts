import type { Settings } from "../../engine/hydrator.js";
import type {
  Provider,
  ProviderContext,
  ProviderRequest,
  ProviderResponse,
  ToolCall,
} from "../../engine/providers/provider.js";
import type { ValidatorHandler } from "../../engine/validators/index.js";
import type { PromptTest } from "../../format/index.js";
import type { Registry } from "../../runtime/registry.js";
import type { Values } from "../../runtime/values.js";
import type { AnswerCache, RequestKey } from "./answer-cache.js";

/** What a test's own function gets after the answer's text. */
export interface CheckContext {
  vars: Values;
  input: string | undefined;
  /** The case's row, by column. It is empty for a test without `cases`. */
  row: Values;
  /** The parsed answer, if the prompt has an `output_schema`. */
  output: unknown;
  /** Every call that the model made, also those that `tool_results` answered. */
  toolCalls: ToolCall[];
}

export type CheckResult = boolean | { ok: boolean; reason?: string };

/** A function that `response.check` names. */
export type Check = (text: string, context: CheckContext) => CheckResult | Promise<CheckResult>;

/** One test, or one row of a test's `cases`. To run it on another version of its prompt, replace `registry`. */
export interface TestCase {
  registry: Registry;
  taskType: string;
  name: string;
  /** With its row filled in. */
  test: PromptTest;
  row?: Values;
  /** The functions of `response.check`, by what the test calls them. */
  checks?: Record<string, Check>;
  /** Handlers for custom validators, by type. */
  handlers?: Record<string, ValidatorHandler>;
  /** Whether a failed eval of the pack fails the test, unless `response.evals` says so. Otherwise it only warns. */
  enforcesEvals?: boolean;
  /** Why it cannot be run. */
  fault?: string;
}

/** US dollars for a million tokens. */
export type Prices = [input: number, output: number];

/** What it leaves out is the prompt's own choice. */
export interface ModelName {
  provider?: string;
  model?: string;
}

/** One column of the matrix. */
export interface TestedModel extends ModelName {
  prices?: Prices;
  /** Who judges its answers, in place of the model that a test names. */
  judge?: ModelName;
}

/** One request and its answer. */
export interface Exchange {
  purpose: "answer" | "judge";
  provider: string;
  request: Omit<ProviderRequest, "signal">;
  response: Omit<ProviderResponse, "raw">;
  key: RequestKey;
  /** It came from the cache or the recordings, so this cell paid nothing for it. */
  isReused: boolean;
}

/** What a model did with one test. The figures cover every attempt and round of tool calls, but no judge. */
export interface ModelRun extends Pick<ProviderResponse, "text" | "usage" | "timing" | "toolCalls"> {
  provider: string | undefined;
  model: string | undefined;
  /** In US dollars, if the prices and the tokens are known. A reused answer counts for what it once cost. */
  cost?: number;
  /** Of form, not of truth. */
  weightedScore: number;
}

/** One case, put to one model, once. */
export interface TestResult {
  prompt: string;
  name: string;
  /** Its place in the run's cases. */
  caseIndex: number;
  /** Its place in the run's models. A case that asks no model, or names its own, runs only for the first. */
  modelIndex: number;
  /** From 1. */
  repeat: number;
  /** `skipped` passed on its rendered text, and its response was not asked for. `error` could not be run. */
  status: "passed" | "failed" | "error" | "skipped";
  failures: string[];
  /** What is wrong without failing the test. */
  warnings: string[];
  /** The error is the provider's, so another run may not have it. */
  isProviderFault?: boolean;
  durationMs: number;
  run?: ModelRun;
  exchanges: Exchange[];
}

export interface RunnerOptions extends ProviderContext {
  /** The default is each prompt's own model. */
  models?: TestedModel[];
  /** Gives the provider of this name, or else the run's usual one. Without this, only `cache` answers. */
  connect?(provider: string | undefined, settings: Settings): Provider;
  /** Share one between runs, and no request is paid for twice. The default lasts for this run. */
  cache?: AnswerCache;
  /** Tests the rendered text alone. */
  renderOnly?: boolean;
  /** How often each model answers each case. The default is 1. */
  repeat?: number;
  /** How many cells run at once. The default is 4. */
  concurrency?: number;
  /** The most requests that one provider gets in a minute. */
  requestsPerMinute?: number;
  /** Ends the run at once, with the results that it has. */
  signal?: AbortSignal;
  /** As `signal`, but answers that are on their way still reach the cache. */
  windDown?: AbortSignal;
  onResult?(result: TestResult, progress: { done: number; total: number }): void;
}

export const hasFailed = ({ status }: Pick<TestResult, "status">): boolean => status === "failed" || status === "error";
