import type { AdapterOptions } from "../../adapters/options.js";
import type { AssembledPrompt } from "../../runtime/assembled-prompt.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { AdapterInput } from "./adapter-input.js";
import { Answer, type MessageWriter } from "./answer.js";
import { Deadline } from "./deadline.js";
import { describeBody, type Endpoint, errorText, type Route } from "./endpoint.js";
import { DONE, eventsOf } from "./events.js";
import type { Provider, ProviderChunk, ProviderContext, ProviderRequest, ProviderResponse } from "./provider.js";
import { isDropped } from "./retries.js";

/** An API's JSON. Both readers note what they find in `answer`, and give the text that it adds. */
export interface Wire {
  framing: "sse" | "lines";
  /** Set if a stream just closes, some time after its finish reason. */
  hasNoTerminator?: boolean;
  route?(model: string, isStream: boolean): Route;
  body(prompt: AssembledPrompt, options: AdapterOptions, isStream: boolean): object;
  readWhole(body: Values, answer: Answer): string;
  readEvent(event: Values, answer: Answer): string;
  message: MessageWriter;
}

/** What the providers share: one request, read whole or as events, that counts only if its end arrives. */
export class HttpProvider implements Provider {
  readonly name: string;
  /** Without its query, which may hold a key. */
  readonly baseUrl: string;
  readonly #endpoint: Endpoint;
  readonly #wire: Wire;
  readonly #input: AdapterInput;

  /** @internal */
  protected constructor(name: string, endpoint: Endpoint, wire: Wire) {
    this.name = name;
    this.baseUrl = endpoint.baseUrl;
    this.#endpoint = endpoint;
    this.#wire = wire;
    this.#input = new AdapterInput(name);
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
    const options = this.#input.options(request, context);
    const body = wire.body(this.#input.prompt(request), options, isStream);
    const route = wire.route?.(options.model, isStream);
    const deadline = new Deadline(this.name, request);
    const retries = endpoint.retries(deadline);
    try {
      while (true) {
        const response = await endpoint.post(body, retries, route);
        const answer = new Answer(request.settings.max_tokens);
        try {
          yield* this.receive(response, answer, deadline, isStream);
          return answer.response(deadline.elapsed, wire.message);
        } catch (error) {
          // Text that a reader has seen cannot be taken back.
          if (isDropped(error) && answer.text.toString() === "" && (await retries.next())) continue;
          const problem = `was cut off before the answer was complete${retries.note}`;
          throw endpoint.broken(error, deadline, "provider-interrupted", problem);
        }
      }
    } finally {
      deadline.end();
    }
  }

  /** Fills `answer`, and throws unless it is complete. */
  private async *receive(
    response: Response,
    answer: Answer,
    deadline: Deadline,
    isStream: boolean,
  ): AsyncGenerator<ProviderChunk, void> {
    const { framing, hasNoTerminator } = this.#wire;
    const type = response.headers.get("content-type") ?? "";
    // Some servers answer a request for a stream in one piece.
    const isWhole = !isStream || type.includes("html") || (framing === "sse" && type.includes("json"));
    for await (const data of isWhole ? [await response.text()] : eventsOf(response, framing)) {
      const delta = this.read(data, answer, isWhole);
      if (answer.failure) throw this.#endpoint.fault("provider-failed", "reported an error", answer.failure);
      if (isWhole && !answer.isComplete)
        throw this.#endpoint.fault("provider-failed", "sent JSON that is no finished answer", data);
      if (delta) {
        if (isStream) answer.timing.first_token_ms ??= deadline.elapsed;
        answer.text.add(delta);
        yield { delta, done: false };
      }
      if (answer.isComplete) break;
    }
    // A gateway that loses its upstream may still close the stream in good form, but has no reason to give.
    if (isWhole || (answer.finishReason && (answer.isComplete || hasNoTerminator))) return;
    throw this.#endpoint.fault("provider-interrupted", "ended its stream before the answer was complete");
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
}
