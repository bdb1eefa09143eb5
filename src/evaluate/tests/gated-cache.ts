import { type Answer, AnswerCache, type RequestKey } from "./answer-cache.js";

/** Another cache, with a say in what is asked for. Either hook refuses a request by throwing. */
export class GatedCache extends AnswerCache {
  constructor(
    private readonly inner: AnswerCache,
    private readonly hooks: {
      beforeLookup?(key: RequestKey, provider: string): void;
      beforePaying?(key: RequestKey): void;
    },
  ) {
    super();
  }

  override stored(key: RequestKey, provider: string | undefined): Answer | undefined {
    return this.inner.stored(key, provider);
  }

  override async answer(
    key: RequestKey,
    provider: string,
    ask: () => Promise<Answer["response"]>,
  ): Promise<Answer & { isReused: boolean }> {
    this.hooks.beforeLookup?.(key, provider);
    return this.inner.answer(key, provider, async () => {
      this.hooks.beforePaying?.(key);
      return ask();
    });
  }
}
