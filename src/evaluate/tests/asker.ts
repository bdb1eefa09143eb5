import type { Settings } from "../../engine/hydrator.js";
import type { Provider, ProviderContext, ProviderRequest } from "../../engine/providers/provider.js";
import { PromptPackError } from "../../runtime/error.js";
import { type Answer, type AnswerCache, hashesOf, type RequestKey } from "./answer-cache.js";
import type { Throttle } from "./throttle.js";
import type { Exchange, RunnerOptions } from "./types.js";

/** What all the cells of a run share. */
export interface RunContext extends RunnerOptions {
  cache: AnswerCache;
  throttleFor(provider: string): Throttle;
}

export class NotRecorded extends PromptPackError {
  constructor() {
    super(
      "evaluation-invalid",
      "No response is recorded for this request, so the prompt, the test or the model is new or has changed. Run with --provider and --record.",
    );
  }
}

/** Sends one cell's requests through the cache, and notes each. */
export class Asker {
  exchanges: Exchange[] = [];
  /** What this cell paid for, which stays so when it has to wait and start again. */
  private readonly paid = new Set<Answer["response"]>();

  constructor(
    private readonly context: RunContext,
    private readonly repeat: number,
  ) {}

  provider(purpose: Exchange["purpose"], name: string | undefined, settings: Settings): Provider {
    const live = this.context.connect?.(name, settings);
    return {
      name: live?.name ?? name,
      fixedModel: live?.fixedModel,
      generate: async (sent, providerContext) => {
        const { signal: _signal, ...request } = sent;
        // A judge is asked once about one answer, however many repeats gave it.
        const hashes = hashesOf(request, purpose === "answer" ? this.repeat : 1);
        const earlier = this.exchanges.filter((other) => other.key.hash === hashes.hash);
        const key = { ...hashes, attempt: earlier.length };
        const answer = live ? await this.ask(live, key, sent, providerContext) : this.context.cache.stored(key, name);
        if (!answer) throw new NotRecorded();
        const { provider, response } = answer;
        this.exchanges.push({ purpose, provider, request, response, key, isReused: !this.paid.has(response) });
        return structuredClone(response);
      },
    };
  }

  private async ask(
    live: Provider,
    key: RequestKey,
    request: ProviderRequest,
    providerContext: ProviderContext | undefined,
  ): Promise<Answer> {
    const { cache, throttleFor, windDown } = this.context;
    const name = live.name ?? "custom";
    const answer = await cache.answer(key, name, async () => {
      windDown?.throwIfAborted();
      const start = performance.now();
      const given = await throttleFor(name).send(() => live.generate(request, providerContext));
      if (typeof given?.text !== "string")
        throw new PromptPackError("provider-failed", `The provider "${name}" gave no object with a text.`);
      const { raw: _raw, timing = { total_ms: performance.now() - start }, ...response } = given;
      return { ...response, timing };
    });
    if (!answer.isReused) this.paid.add(answer.response);
    return answer;
  }
}
