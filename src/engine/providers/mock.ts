import { cut, estimateTokens } from "../characters.js";
import { textOf } from "../transcript.js";
import { Deadline } from "./deadline.js";
import type { ProviderDescriptor } from "./descriptor.js";
import type { Provider, ProviderChunk, ProviderRequest, ProviderResponse } from "./provider.js";

type Reply = string | ProviderResponse;
type Responder = (prompt: string, request: ProviderRequest) => Reply | Promise<Reply>;

export interface MockOptions {
  /** Makes the answer from the text of all the messages. */
  responder?: Responder;
  latencyMs?: number;
}

const echo: Responder = (prompt, { model = "default" }) => `[mock:${model}] ${cut(prompt, 280)}`;

/**
 * Answers without a model: by default, with the start of the prompt.
 *
 * @example
 * const engine = new Engine(registry, { prompt: "triage", provider: new MockProvider(() => "billing") });
 */
export class MockProvider implements Provider {
  readonly name = "mock";
  private readonly options: MockOptions;

  constructor(options: MockOptions | Responder = {}) {
    this.options = typeof options === "function" ? { responder: options } : options;
  }

  async generate(request: ProviderRequest): Promise<ProviderResponse> {
    const { responder = echo, latencyMs } = this.options;
    const prompt = request.prompt.messages.map(textOf).join("\n\n");
    const deadline = new Deadline(this.name, request);
    try {
      if (latencyMs) await deadline.wait(latencyMs);
      const reply = await deadline.race(responder(prompt, request));
      if (typeof reply !== "string") return reply;
      const prompt_tokens = estimateTokens(prompt);
      const completion_tokens = estimateTokens(reply);
      const usage = { prompt_tokens, completion_tokens, total_tokens: prompt_tokens + completion_tokens };
      return { text: reply, usage, timing: { total_ms: deadline.elapsed } };
    } finally {
      deadline.end();
    }
  }

  async *stream(request: ProviderRequest): AsyncGenerator<ProviderChunk> {
    const response = await this.generate(request);
    for (const [delta] of response.text.matchAll(/\S+\s*|\s+/g)) yield { delta, done: false };
    yield { delta: "", done: true, response };
  }
}

export const mock: ProviderDescriptor<MockOptions> = {
  name: "mock",
  kind: "mock",
  create: (options) => new MockProvider(options),
};
