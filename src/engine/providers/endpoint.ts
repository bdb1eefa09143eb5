import { recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { messageOf, PromptPackError, type PromptPackErrorCode } from "../../runtime/error.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, own } from "../../runtime/values.js";
import type { Deadline } from "./deadline.js";
import { textsOf } from "./events.js";
import { isDropped, isWorthRetrying, Retries, requestedWait } from "./retries.js";
import { NODE_FETCH_LIMIT_MS, patientFetch, proxiedFetch, type Send } from "./transport.js";

export interface HttpOptions {
  baseUrl?: string;
  apiKey?: string;
  headers?: Record<string, string>;
  /** How often a request is sent again after a dropped connection, a 408, 409, 429 or 5xx. The default is 3. */
  maxRetries?: number;
  /** The first wait, which doubles each time, unless the server names one. The default is 500. */
  retryDelayMs?: number;
  /** Hears of each wait before it starts. `attempt` is the try that follows, and `status` the answer that caused it. */
  onRetry?(wait: { attempt: number; waitMs: number; status?: number }): void;
  /** The URL of an HTTP proxy, which may hold a user name and password. Only on Node, and not together with `fetch`. */
  proxy?: string;
  fetch?: typeof fetch;
}

/** Those of every built-in provider, since `createProvider` takes one set for any of them. */
const OPTION_NAMES = [
  "baseUrl",
  "apiKey",
  "headers",
  "maxRetries",
  "retryDelayMs",
  "onRetry",
  "proxy",
  "fetch",
  "chatPath",
  "payloadShape",
  "maxTokensField",
  "responder",
  "latencyMs",
];

/** Where a provider is, and how it takes a key. */
export interface Service {
  name: string;
  defaultUrl: string;
  /** The base URL that the environment gives. */
  configuredUrl: string | undefined;
  path(basePath: string): string;
  keyVariable: string;
  /** Whether the service at `defaultUrl` refuses a request without a key. */
  needsKey: boolean;
  headers(key: string | undefined): Record<string, string>;
  /** What to do about an error with this text, if one of our options helps. */
  advice?(detail: string): string | undefined;
}

/** What one request adds to the service's URL. */
export interface Route {
  path: string;
  query?: Record<string, string>;
}

export const environment = (name: string): string | undefined => globalThis.process?.env?.[name]?.trim() || undefined;

export const bearer = (key: string | undefined): Record<string, string> =>
  key ? { authorization: `Bearer ${key}` } : {};

/** The words of an `error` field, which is a string or an object with a message. */
export const errorText = (error: unknown): string =>
  stringOf(error) ?? stringOf(own(error, "message")) ?? JSON.stringify(error);

const LONGEST_EXCERPT = 400;
const LONGEST_ERROR_BODY = 65_536;
/** A shorter key is a stand-in for a local server, and hiding it would garble the words around it. */
const SHORTEST_SECRET = 4;

export const excerptOf = (text: string): string => text.trim().replace(/\s+/g, " ").slice(0, LONGEST_EXCERPT);

const httpUrl = (text: string): URL | undefined =>
  URL.canParse(text) && /^https?:$/.test(new URL(text).protocol) ? new URL(text) : undefined;

/** One URL that takes JSON. The key stays in private fields, and out of every error. */
export class Endpoint {
  readonly baseUrl: string;
  readonly #url: URL;
  readonly #key: string | undefined;
  readonly #options: HttpOptions;
  readonly #proxy: URL | undefined;
  readonly #send: Send | undefined;

  constructor(
    private readonly service: Service,
    options: HttpOptions,
  ) {
    // A misspelt address would send the prompt to the default one.
    if (!isRecord(options as unknown) || options instanceof URL)
      throw this.misuse("it takes one object of options, as in { baseUrl }");
    const stray = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
    if (stray) throw this.misuse(`there is no option "${stray}". The options are ${OPTION_NAMES.join(", ")}`);
    const base = options.baseUrl ?? service.configuredUrl ?? service.defaultUrl;
    const url = httpUrl(base);
    if (!url || url.username || url.password)
      throw this.misuse(`its base URL must be like ${service.defaultUrl}, and hold no user name or password`);
    const basePath = url.pathname.replace(/\/+$/, "");
    this.baseUrl = url.origin + basePath;
    url.pathname = service.path(basePath);
    this.#url = url;
    this.#key = (options.apiKey ?? environment(service.keyVariable))?.trim();
    this.#options = options;
    const { proxy } = options;
    this.#proxy = proxy ? httpUrl(proxy) : undefined;
    if (proxy && !this.#proxy) throw this.misuse("its proxy must be like http://proxy.example.com:3128");
    if (proxy && options.fetch) throw this.misuse("it takes a proxy or a fetch, not both");
    this.#send = proxy ? proxiedFetch(proxy) : options.fetch;
  }

  retries(deadline: Deadline): Retries {
    return new Retries(deadline, this.#options.maxRetries, this.#options.retryDelayMs, this.#options.onRetry);
  }

  /** Gives a successful response, whose body is still to be read. */
  async post(body: object, retries: Retries, route?: Route): Promise<Response> {
    const { deadline } = retries;
    const send = this.#send ?? (deadline.remaining > NODE_FETCH_LIMIT_MS ? patientFetch : fetch);
    const url = new URL(this.#url);
    url.pathname += route?.path ?? "";
    for (const [name, value] of Object.entries(route?.query ?? {})) url.searchParams.set(name, value);
    // Following a redirect would hand the key to another host.
    const init = { method: "POST", headers: this.headers(), body: JSON.stringify(body), redirect: "manual" } as const;
    while (true) {
      const response = await send(url.href, { ...init, signal: deadline.signal }).catch(async (error: unknown) => {
        if (isDropped(error) && (await retries.next())) return undefined;
        const way = this.#proxy ? ` through the proxy ${this.#proxy.origin}` : "";
        throw this.broken(error, deadline, "provider-unreachable", `cannot be reached${way}${retries.note}`);
      });
      if (!response) continue;
      if (response.ok) return response;
      const { status, headers } = response;
      const detail = await this.detailOf(response);
      const isPassing = isWorthRetrying(response);
      const asked = requestedWait(headers);
      if (isPassing && (await retries.next(asked, status))) continue;
      const advice = status === 401 ? `check ${this.service.keyVariable} or apiKey` : this.service.advice?.(detail);
      const notes = [
        retries.note,
        isPassing && asked ? `, and asks for a wait of ${Math.ceil(asked / 1000)} s` : "",
        advice ? ` (${advice})` : "",
        status < 400 ? ", a redirect, which is not followed" : "",
      ];
      const error = this.fault("provider-failed", `answered ${status}${notes.join("")}`, detail);
      // For a caller with many requests, which can hold the others back.
      throw Object.assign(error, { status, retryAfterMs: asked });
    }
  }

  /** `detail` is the server's text, which may be long or repeat the key. */
  fault(code: PromptPackErrorCode, problem: string, detail = ""): PromptPackError {
    const headers = Object.values(this.#options.headers ?? {}).map((value) => value.replace(/^(Bearer|Basic) /i, ""));
    const secrets = [this.#key, this.#proxy?.password, ...headers, ...this.#url.searchParams.values()];
    const hidden = secrets.reduce<string>(
      (text, secret) => (secret && secret.length >= SHORTEST_SECRET ? text.replaceAll(secret, "[hidden]") : text),
      detail,
    );
    const excerpt = excerptOf(hidden);
    const place = `The provider "${this.service.name}" at ${this.#url.origin}${this.#url.pathname}`;
    return new PromptPackError(code, `${place} ${problem}${excerpt ? `: ${excerpt}` : "."}`);
  }

  /** What to throw when the connection fails, which is also how a timeout or a cancellation shows. */
  broken(error: unknown, { signal }: Deadline, code: PromptPackErrorCode, problem: string): unknown {
    if (signal.aborted) return signal.reason;
    if (error instanceof PromptPackError) return error;
    const outer = own(error, "cause") ?? error;
    // A proxy's refusal is wrapped twice.
    const cause = own(outer, "cause") ?? outer;
    return this.fault(code, problem, messageOf(cause) || stringOf(own(cause, "code")));
  }

  private misuse(problem: string): PromptPackError {
    return new PromptPackError("provider-invalid", `The provider "${this.service.name}" cannot be used: ${problem}.`);
  }

  private headers(): Headers {
    const { needsKey, defaultUrl, keyVariable } = this.service;
    const { headers: extra } = this.#options;
    if (needsKey && !this.#key && !extra && this.baseUrl === defaultUrl)
      throw this.misuse(`it needs a key, from ${keyVariable} or the option apiKey`);
    try {
      const headers = new Headers({ "content-type": "application/json", ...this.service.headers(this.#key) });
      for (const [name, value] of Object.entries(extra ?? {})) headers.set(name, value);
      return headers;
    } catch {
      // The platform's own message would repeat the value.
      throw this.misuse("its key or one of its headers has a character that HTTP does not allow");
    }
  }

  private async detailOf(response: Response): Promise<string> {
    let text = "";
    try {
      for await (const piece of textsOf(response)) {
        text += piece;
        if (text.length > LONGEST_ERROR_BODY) break;
      }
    } catch (error) {
      return `its explanation was cut off (${messageOf(error)})`;
    }
    const { error, message } = recordOf(parseJson(text));
    return (error ?? message) ? errorText(error ?? message) : describeBody(text);
  }
}

export function describeBody(text: string): string {
  if (!/^\s*</.test(text)) return text;
  const title = /<title>([^<]*)/i.exec(text)?.[1];
  return `an HTML page${title ? ` titled "${title.trim()}"` : ""}. Check the base URL and any proxy.`;
}
