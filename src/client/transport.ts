import { messageOf } from "../runtime/error.js";
import { parseJson } from "../runtime/objects.js";
import { FORMAT } from "../runtime/pack.js";
import { frozenCopy, own } from "../runtime/values.js";
import type { HubApi } from "./api.js";
import { API_ROOT, ENDPOINTS, LINES_TYPE, MAX_BODY_BYTES } from "./endpoints.js";
import { HUB_STATUS, HubError, type HubErrorCode } from "./hub-error.js";
import { linesIn } from "./lines.js";
import { Recent } from "./recent.js";

export interface RemoteHubOptions {
  /** As in https://prompts.example.com. It may have a path. */
  url: string | URL;
  apiKey?: string;
  /** How long one request may take, with its answer's body, in milliseconds. The default is 60,000. */
  timeoutMs?: number;
  /** In place of the global one. */
  fetch?: typeof fetch;
}

type Operation = keyof HubApi;

interface Answer {
  response: Response;
  text: string;
}

/** The answers that are kept, so that a 304 can stand for them. */
const REVALIDATED: Operation[] = ["resolve", "pull"];
/** A timer with a longer delay fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const tooLarge = (): HubError =>
  new HubError("hub-too-large", `The request is over the hub's limit of ${MAX_BODY_BYTES / 1e6} MB.`);

export function baseOf(url: string | URL): string {
  const parsed = URL.canParse(`${url}`) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol))
    throw new HubError("hub-invalid", "The hub's URL must be whole, as in https://prompts.example.com.");
  if (parsed.username || parsed.password)
    throw new HubError("hub-invalid", "The hub's URL cannot hold a user or a password. Give an API key instead.");
  return parsed.origin + parsed.pathname.replace(/\/+$/, "");
}

function encode(body: unknown): Uint8Array<ArrayBuffer> {
  let bytes: Uint8Array;
  try {
    bytes = body instanceof Uint8Array ? body : new TextEncoder().encode(JSON.stringify(body));
  } catch (cause) {
    throw new HubError("hub-invalid", `The request cannot be written as JSON: ${messageOf(cause)}`, { cause });
  }
  // A server hangs up on such a body, and the caller might see only the broken connection.
  if (bytes.length > MAX_BODY_BYTES) throw tooLarge();
  return bytes as Uint8Array<ArrayBuffer>;
}

/** The hub gives `Retry-After` in seconds, and a proxy before it may give a date. */
function secondsToWait(header: string | null): number | undefined {
  if (header === null) return undefined;
  const seconds = /^\d+$/.test(header) ? Number(header) : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  return seconds > 0 ? seconds : undefined;
}

/** Carries calls to a hub, and gives each failure as a `HubError`. */
export class Transport {
  private readonly base: string;
  private readonly known = new Recent<{ etag: string; value: unknown }>(1000);
  /** A closure, so that printing a client does not print its key. */
  private readonly send: (url: string, init: RequestInit & { headers: Headers }) => Promise<Response>;
  private readonly timeoutMs: number;

  constructor({ url, apiKey, timeoutMs = 60_000, fetch: custom }: RemoteHubOptions) {
    this.base = baseOf(url);
    if (!(timeoutMs > 0)) throw new HubError("hub-invalid", `timeoutMs must be above 0, not ${timeoutMs}.`);
    this.timeoutMs = Math.min(Math.ceil(timeoutMs), LONGEST_TIMER_MS);
    const key = apiKey?.trim();
    // fetch would refuse it with a message that quotes it.
    if (key && /[^ -~]/.test(key)) throw new HubError("hub-invalid", "The API key has a character that no key has.");
    this.send = (target, init) => {
      if (key) init.headers.set("authorization", `Bearer ${key}`);
      return (custom ?? fetch)(target, init);
    };
  }

  async call<Result>(operation: Operation, query: object = {}, body?: unknown): Promise<Result> {
    const [method, path] = ENDPOINTS[operation];
    const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
    const url = `${this.base}${API_ROOT}${path}${given.length > 0 ? "?" : ""}${new URLSearchParams(given)}`;
    const known = this.known.get(url);
    const { response, text } = await this.exchange(method, url, body, known?.etag);
    const { status } = response;
    const etag = response.headers.get("etag");
    if (status === 304 && known) return known.value as Result;
    if (status === 204) return undefined as Result;
    const value = parseJson(text);
    if (status !== 200 || typeof value !== "object" || value === null) throw this.refusal(response, value);
    if (!etag || !REVALIDATED.includes(operation)) return value as Result;
    const frozen = frozenCopy(value);
    this.known.set(url, { etag, value: frozen });
    return frozen as Result;
  }

  /** The lines of a long answer, or undefined if the hub has no such route. The timeout is for each silence. */
  async lines(operation: Operation): Promise<AsyncIterable<string> | undefined> {
    const [method, path] = ENDPOINTS[operation];
    const call = new AbortController();
    const inTime = async <T>(step: Promise<T>): Promise<T> => {
      const timer = setTimeout(() => call.abort(), this.timeoutMs);
      try {
        return await step;
      } catch (cause) {
        throw this.unreachable(cause, call.signal);
      } finally {
        clearTimeout(timer);
      }
    };
    async function* chunksOf(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncGenerator<Uint8Array> {
      try {
        for (let read = await inTime(reader.read()); !read.done; read = await inTime(reader.read())) yield read.value;
      } finally {
        call.abort();
      }
    }
    const init = { method, headers: new Headers(), signal: call.signal, redirect: "manual" as const };
    const response = await inTime(this.send(`${this.base}${API_ROOT}${path}`, init));
    if (response.body && response.status === 200 && response.headers.get("content-type")?.startsWith(LINES_TYPE))
      return linesIn(chunksOf(response.body.getReader()));
    const body = parseJson(await inTime(response.text()));
    if (own(body, "code") === "route-not-found") return undefined;
    throw this.refusal(response, body);
  }

  private async exchange(method: string, url: string, content: unknown, etag?: string): Promise<Answer> {
    const headers = new Headers(etag ? { "if-none-match": etag } : {});
    // Not in the query, where a hub of the first release would refuse it.
    headers.set("accept", `application/json; pack-format=${FORMAT}`);
    const body = content === undefined ? undefined : encode(content);
    if (body) headers.set("content-type", body === content ? "application/octet-stream" : "application/json");
    const signal = AbortSignal.timeout(this.timeoutMs);
    try {
      // A redirect could turn a write into a read, or take the prompts to another host.
      const response = await this.send(url, { method, headers, body, signal, redirect: "manual" });
      return { response, text: await response.text() };
    } catch (cause) {
      throw this.unreachable(cause, signal);
    }
  }

  private unreachable(cause: unknown, signal: AbortSignal): HubError {
    const reason = signal.aborted
      ? `did not answer within ${this.timeoutMs} ms.`
      : `cannot be reached: ${messageOf(own(cause, "cause") ?? cause) || messageOf(cause)}`;
    return new HubError("hub-unavailable", `The hub at ${this.base} ${reason}`, { cause });
  }

  /** Only the hub's own word counts as a refusal: a proxy's 404 does not mean that a prompt was removed. */
  private refusal({ status, headers }: Response, body: unknown): HubError {
    const retryAfter = secondsToWait(headers.get("retry-after"));
    const code = own(body, "code");
    const detail = own(body, "detail");
    if (typeof code === "string" && typeof detail === "string" && own(HUB_STATUS, code) === status) {
      const { diagnostics, variables, item } = body as HubError;
      return new HubError(code as HubErrorCode, detail, {
        ...(diagnostics && { diagnostics }),
        ...(variables && { variables }),
        ...(item !== undefined && { item }),
        ...(retryAfter && { retryAfter }),
      });
    }
    if (status === 413) return new HubError("hub-too-large", `The request is too large for ${this.base}.`);
    const advice = status >= 500 || status === 429 ? "" : " Check that this is the URL of a promptpack hub.";
    const reason = typeof detail === "string" ? `: ${detail}` : ".";
    const message = `The hub at ${this.base} answered with HTTP ${status}${reason}${advice}`;
    return new HubError("hub-unavailable", message, { cause: body, ...(retryAfter && { retryAfter }) });
  }
}
