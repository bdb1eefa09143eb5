import { PromptPackError } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import { choicesOf } from "../../sections/state.js";
import { countWords } from "../score/scorers.js";
import { type FewShotExample, type OptimizationStrategy, STRATEGIES, type StrategyOptions } from "./strategies.js";
import { firstMessage, tagsIn } from "./tags.js";

export interface OptimizationResult {
  original: string;
  optimized: string;
  strategy: OptimizationStrategy;
  /** A sentence for each step that was applied. It is empty if the text is as it was. */
  changes: string[];
  /** The new number of words over the old. Below 1, the text got shorter. */
  tokenReductionEstimate: number;
}

/** Whether each of the old tags is among the new ones, in order. */
function keepsAll(old: string[], next: string[]): boolean {
  let kept = 0;
  for (const tag of next) if (tag === old[kept]) kept++;
  return kept === old.length;
}

/**
 * Rewrites a template by fixed rules, with no model. It never alters a tag, a quotation or code.
 *
 * @example
 * const { optimized, changes } = new PromptOptimizer().optimize("Please sort the ticket.", "concise");
 */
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
    const { format = "handlebars", examples = this.examples } = options;
    const changes: string[] = [];
    const { start, end } = strategy === "concise" ? { start: 0, end: original.length } : firstMessage(original, format);
    const message = original.slice(start, end);
    const changed = apply(message, (change) => changes.push(change), { ...options, examples });
    // A first message that was empty has no line break between it and the block that follows.
    const gap = start === end && end < original.length && changed ? "\n\n" : "";
    const optimized = original.slice(0, start) + changed + gap + original.slice(end);

    // Moving prose can make a tag, as when a directive's name comes to start a line. Only examples may add some: escapes.
    const oldTags = tagsIn(original, format);
    const newTags = tagsIn(optimized, format);
    const added = strategy === "few_shot" ? tagsIn(changed, format).length - tagsIn(message, format).length : 0;
    if (!keepsAll(oldTags, newTags) || newTags.length !== oldTags.length + added)
      return { original, optimized: original, strategy, changes: [], tokenReductionEstimate: 1 };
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
