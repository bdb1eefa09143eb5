import type { ProviderRequest, ProviderResponse } from "../../engine/providers/provider.js";
import { canonicalJson } from "../../runtime/integrity.js";
import { isRecord } from "../../runtime/values.js";
import { sha256Hex } from "../../support/sha256.js";

/** What makes two requests the same. */
export interface RequestKey {
  /** Of the request. From the second repeat on it ends in the repeat's number, as in `#2`, to get an answer of its own. */
  hash: string;
  /** Blind to the order of keys in schemas. Stored recordings may hold a request under this hash. */
  unordered: string;
  /** How often the cell has sent this request before, as it does when an answer is rejected. */
  attempt: number;
}

export interface Answer {
  provider: string;
  response: Omit<ProviderResponse, "raw">;
}

/** Answers from before this process, such as recordings. */
export interface AnswerStore {
  /** Without a provider, any provider's answer will do. */
  find(key: RequestKey, provider: string | undefined): Answer | undefined;
  /** Hears of each answer that was paid for. */
  keep?(key: RequestKey, answer: Answer): void;
}

const hashOf = (value: unknown): string => `sha256-${sha256Hex(canonicalJson(value))}`;

/** Who is asked, and how patiently, does not change what is asked. */
export function hashesOf({ model, prompt, settings }: ProviderRequest, repeat = 1): Omit<RequestKey, "attempt"> {
  const { messages, tools, toolPolicy, outputSchema } = prompt;
  const sampling = { ...settings, timeout_ms: undefined };
  const unordered = hashOf(JSON.parse(JSON.stringify({ model, messages, tools, toolPolicy, outputSchema, sampling })));
  const schemas = [outputSchema, ...(tools ?? []).map(({ parameters }) => parameters)].filter(isRecord);
  // As text, the schemas keep their order through canonical JSON.
  const hash = schemas.length > 0 ? hashOf([unordered, JSON.stringify(schemas)]) : unordered;
  const suffix = repeat > 1 ? `#${repeat}` : "";
  return { hash: hash + suffix, unordered: unordered + suffix };
}

export const answerId = ({ hash, attempt }: RequestKey, provider: string): string => `${provider} ${hash} ${attempt}`;

/** Answers by request. Providers are told apart by name, so each address of one provider needs a cache of its own. */
export class AnswerCache {
  /** How many answers were paid for. */
  paid = 0;
  /** Looked at after the stores, as an older version's recordings are. */
  fallback: AnswerStore | undefined;
  private readonly answers = new Map<string, Promise<Answer>>();

  constructor(private readonly stores: AnswerStore[] = []) {}

  stored(key: RequestKey, provider: string | undefined): Answer | undefined {
    for (const store of this.stores) {
      const answer = store.find(key, provider);
      if (answer) return answer;
    }
    return this.fallback?.find(key, provider);
  }

  /** Calls `ask` only if the answer is neither known nor on its way. A failure is not kept. */
  async answer(
    key: RequestKey,
    provider: string,
    ask: () => Promise<Answer["response"]>,
  ): Promise<Answer & { isReused: boolean }> {
    const id = answerId(key, provider);
    const known = this.answers.get(id) ?? this.stored(key, provider);
    if (known) return { ...(await known), isReused: true };
    const asking = ask().then((response) => ({ provider, response }));
    this.answers.set(id, asking);
    const answer = await asking.catch((error: unknown) => {
      this.answers.delete(id);
      throw error;
    });
    this.paid++;
    for (const store of this.stores) store.keep?.(key, answer);
    return { ...answer, isReused: false };
  }
}
