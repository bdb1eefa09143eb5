import { PromptPackError } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import { choicesOf } from "../../sections/state.js";
import { countWords } from "../score/scorers.js";
import { type FewShotExample, type OptimizationStrategy, STRATEGIES, type StrategyOptions } from "./strategies.js";

export interface OptimizationResult {
  original: string;
  optimized: string;
  strategy: OptimizationStrategy;
  /** A sentence for each step that was applied. It is empty if the text is as it was. */
  changes: string[];
  /** The new number of words over the old. Below 1, the text got shorter. */
  tokenReductionEstimate: number;
}

const MARKER = /\{\{~?\s*(?:role\s+["'](\w+)["']|history)\s*~?\}\}/g;

/** The first message of a body with markers. What a strategy adds belongs there, and not in the user's turn. */
function firstMessage(text: string): [start: number, end: number] {
  let start = 0;
  for (const { index, 0: marker } of text.matchAll(MARKER)) {
    if (text.slice(start, index).trim()) return [start, text.slice(0, index).trimEnd().length];
    start = index + marker.length + (text[index + marker.length] === "\n" ? 1 : 0);
  }
  return [start, text.length];
}

/** Rewrites a template by fixed rules, with no model. It never alters a tag, a quotation or code. */
export class PromptOptimizer {
  private examples: readonly FewShotExample[] = [];

  availableStrategies(): OptimizationStrategy[] {
    return Object.keys(STRATEGIES) as OptimizationStrategy[];
  }

  /** The examples of `few_shot`, where a call gives none. */
  setFewShotExamples(examples: readonly FewShotExample[]): void {
    this.examples = [...examples];
  }

  optimize(original: string, strategy: OptimizationStrategy, options: StrategyOptions = {}): OptimizationResult {
    const apply = own(STRATEGIES, strategy);
    if (!apply)
      throw new PromptPackError(
        "evaluation-invalid",
        `There is no strategy "${strategy}". ${choicesOf(this.availableStrategies())}`,
      );
    if (typeof original !== "string")
      throw new PromptPackError("evaluation-invalid", "The optimiser takes a template's text.");
    const changes: string[] = [];
    const [start, end] = strategy === "concise" ? [0, original.length] : firstMessage(original);
    const changed = apply(original.slice(start, end), (change) => changes.push(change), {
      ...options,
      examples: options.examples ?? this.examples,
    });
    const optimized = original.slice(0, start) + changed + original.slice(end);
    const words = countWords(original);
    return {
      original,
      optimized,
      strategy,
      changes,
      tokenReductionEstimate: words === 0 ? 1 : countWords(optimized) / words,
    };
  }

  bulkOptimize(
    templates: readonly string[],
    strategy: OptimizationStrategy,
    options?: StrategyOptions,
  ): OptimizationResult[] {
    return templates.map((template) => this.optimize(template, strategy, options));
  }
}
