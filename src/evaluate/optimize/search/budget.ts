import { PromptPackError } from "../../../runtime/error.js";
import { type AnswerCache, answerId } from "../../tests/answer-cache.js";
import { GatedCache } from "../../tests/gated-cache.js";

/**
 * Counts distinct requests, those of judges and the rewriter too, and refuses the one that would go past the limit.
 * A request counts even if a store answers it, so that a resumed search takes the path that it took before.
 */
export class Budget {
  readonly cache: AnswerCache;
  /** Calls that may not be used yet. */
  reserved = 0;
  hasRefused = false;
  private readonly requests = new Set<string>();

  constructor(
    readonly limit: number,
    cache: AnswerCache,
  ) {
    this.cache = new GatedCache(cache, { beforeLookup: (key, provider) => this.take(answerId(key, provider)) });
  }

  get spent(): number {
    return this.requests.size;
  }

  get left(): number {
    return this.limit - this.reserved - this.spent;
  }

  private take(id: string): void {
    if (this.requests.has(id) || this.left > 0) {
      this.requests.add(id);
      return;
    }
    this.hasRefused = true;
    throw new PromptPackError("evaluation-invalid", `The budget of ${this.limit} calls is spent.`);
  }
}
