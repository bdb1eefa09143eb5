import type { AdapterOptions, Unsupported } from "../../adapters/options.js";
import { AssembledPrompt, type PromptSettings } from "../../runtime/assembled-prompt.js";
import { PromptPackError } from "../../runtime/error.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { Answer, type MessageWriter } from "./answer.js";
import { Deadline } from "./deadline.js";
import { describeBody, type Endpoint, errorText } from "./endpoint.js";
import { DONE, eventsOf } from "./events.js";
import type { Provider, ProviderChunk, ProviderContext, ProviderRequest, ProviderResponse } from "./provider.js";

/** An API's JSON. Both readers note what they find in `answer`, and give the text that it adds. */
export interface Wire {
  framing: "sse" | "lines";
  body(prompt: AssembledPrompt, options: AdapterOptions, isStream: boolean): object;
  readWhole(body: Values, answer: Answer): string;
  readEvent(event: Values, answer: Answer): string;
  message: MessageWriter;
}

function forAdapter({ prompt, settings }: ProviderRequest): AssembledPrompt {
  const { timeout_ms: _, ...parameters } = settings;
  const { taskType = "prompt", tools = [], allowedTools = tools.map(({ name }) => name) } = prompt;
  const fields: Partial<PromptSettings> = { ...prompt, taskType, tools, allowedTools, parameters };
  return new AssembledPrompt(fields as PromptSettings, "", prompt.messages);
}

/** What the providers share: one request, read whole or as events, that counts only if its end arrives. */
export class HttpProvider implements Provider {
  readonly name: string;
  /** Without its query, which may hold a key. */
  readonly baseUrl: string;
  readonly #endpoint: Endpoint;
  readonly #wire: Wire;
  readonly #warned = new Set<string>();

  /** @internal */
  protected constructor(name: string, endpoint: Endpoint, wire: Wire) {
    this.name = name;
    this.baseUrl = endpoint.baseUrl;
    this.#endpoint = endpoint;
    this.#wire = wire;
  }

  async generate(request: ProviderRequest, context?: ProviderContext): Promise<ProviderResponse> {
    const chunks = this.exchange(request, context, false);
    let next = await chunks.next();
    while (!next.done) next = await chunks.next();
    return next.value;
  }

  async *stream(request: ProviderRequest, context?: ProviderContext): AsyncGenerator<ProviderChunk> {
    const response = yield* this.exchange(request, context, true);
    yield { delta: "", done: true, response };
  }

  private async *exchange(
    request: ProviderRequest,
    context: ProviderContext | undefined,
    isStream: boolean,
  ): AsyncGenerator<ProviderChunk, ProviderResponse> {
    const endpoint = this.#endpoint;
    const wire = this.#wire;
    const body = wire.body(forAdapter(request), this.adapterOptions(request, context), isStream);
    const deadline = new Deadline(this.name, request);
    const answer = new Answer();
    try {
      const response = await endpoint.post(body, deadline);
      const type = response.headers.get("content-type") ?? "";
      // Some servers answer a request for a stream in one piece.
      const isWhole = !isStream || type.includes("html") || (wire.framing === "sse" && type.includes("json"));
      for await (const data of isWhole ? [await response.text()] : eventsOf(response, wire.framing)) {
        const delta = this.read(data, answer, isWhole);
        if (delta) {
          if (isStream) answer.timing.first_token_ms ??= deadline.elapsed;
          answer.text.add(delta);
          yield { delta, done: false };
        }
        // A gateway that loses its upstream may still close the stream in good form, but has no reason to give.
        if (answer.isComplete && !isWhole && !answer.finishReason) break;
        if (answer.isComplete) return answer.response(deadline.elapsed, wire.message);
        if (isWhole) throw endpoint.fault("provider-failed", "sent JSON that is no finished answer", data);
      }
      throw endpoint.fault("provider-interrupted", "ended its stream before the answer was complete");
    } catch (error) {
      throw endpoint.broken(error, deadline, "provider-interrupted", "was cut off before the answer was complete");
    } finally {
      deadline.end();
    }
  }

  private read(data: string, answer: Answer, isWhole: boolean): string {
    if (!isWhole && data === DONE) {
      answer.isComplete = true;
      return "";
    }
    const json = parseJson(data);
    if (!isRecord(json)) throw this.#endpoint.fault("provider-failed", "sent no JSON object", describeBody(data));
    if (json.error) throw this.#endpoint.fault("provider-failed", "reported an error", errorText(json.error));
    answer.raw = json;
    return isWhole ? this.#wire.readWhole(json, answer) : this.#wire.readEvent(json, answer);
  }

  private adapterOptions({ model, prompt }: ProviderRequest, context: ProviderContext | undefined): AdapterOptions {
    if (!model) {
      const message = `The provider "${this.name}" needs a model. Name one in the call, or in the prompt's generation.`;
      throw new PromptPackError("request-invalid", message, { prompt: prompt.taskType });
    }
    // The same prompt should run on any provider, so a setting only draws a warning. Lost content is an error.
    const byDefault = ({ path, message }: Unsupported): void => {
      if (!path.startsWith("parameters.")) {
        const hint = "Remove it, or pass onUnsupported to go on without it.";
        throw new PromptPackError("request-unsupported", `${message} ${hint}`, { prompt: prompt.taskType });
      }
      if (!this.#warned.has(message)) console.warn(`promptpack: ${message} The request goes without it.`);
      this.#warned.add(message);
    };
    return { model, onUnsupported: context?.onUnsupported ?? byDefault };
  }
}
