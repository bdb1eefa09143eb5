import { recordOf, stringOf } from "../../adapters/normalize/turn.js";
import { messageOf, PromptPackError, type PromptPackErrorCode } from "../../runtime/error.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, own } from "../../runtime/values.js";
import type { Deadline } from "./deadline.js";
import { textsOf } from "./events.js";

export interface HttpOptions {
  baseUrl?: string;
  apiKey?: string;
  headers?: Record<string, string>;
  /** How often a request is sent again after a 408, 429 or 5xx. The default is 3. */
  maxRetries?: number;
  /** The first wait, which doubles each time, unless the server names one. The default is 500. */
  retryDelayMs?: number;
  fetch?: typeof fetch;
}

/** Those of every built-in provider, since `createProvider` takes one set for any of them. */
const OPTION_NAMES = [
  "baseUrl",
  "apiKey",
  "headers",
  "maxRetries",
  "retryDelayMs",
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

/** `Retry-After` is seconds or a date. OpenAI and Anthropic may send milliseconds too. */
function requestedWait(headers: Headers): number | undefined {
  const after = headers.get("retry-after") ?? "";
  const waits = [
    Number.parseFloat(headers.get("retry-after-ms") ?? ""),
    /^\d+(\.\d+)?$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(),
  ];
  return waits.find(Number.isFinite);
}

/** One URL that takes JSON. The key stays in private fields, and out of every error. */
export class Endpoint {
  readonly baseUrl: string;
  readonly #url: URL;
  readonly #key: string | undefined;
  readonly #options: HttpOptions;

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
    const url = URL.canParse(base) ? new URL(base) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
      throw this.misuse(`its base URL must be like ${service.defaultUrl}, and hold no user name or password`);
    const basePath = url.pathname.replace(/\/+$/, "");
    this.baseUrl = url.origin + basePath;
    url.pathname = service.path(basePath);
    this.#url = url;
    this.#key = (options.apiKey ?? environment(service.keyVariable))?.trim();
    this.#options = options;
  }

  /** Gives a successful response, whose body is still to be read. */
  async post(body: object, deadline: Deadline): Promise<Response> {
    const { maxRetries = 3, retryDelayMs = 500, fetch: send = fetch } = this.#options;
    const { signal } = deadline;
    // Following a redirect would hand the key to another host.
    const init = { method: "POST", headers: this.headers(), body: JSON.stringify(body), redirect: "manual" } as const;
    for (let retries = 0; ; retries++) {
      const response = await send(this.#url.href, { ...init, signal }).catch((error: unknown) => {
        throw this.broken(error, deadline, "provider-unreachable", "cannot be reached");
      });
      if (response.ok) return response;
      const { status, headers } = response;
      const detail = await this.detailOf(response);
      const asked = requestedWait(headers);
      const wait = asked ?? retryDelayMs * 2 ** retries * (1 - Math.random() / 4);
      const isPassing = status === 408 || status === 429 || status >= 500;
      if (!isPassing || retries >= maxRetries || wait >= deadline.remaining) {
        const notes = [
          retries > 0 ? ` after ${retries + 1} tries` : "",
          isPassing && asked ? `, and asks for a wait of ${Math.ceil(asked / 1000)} s` : "",
          status === 401 ? ` (check ${this.service.keyVariable} or apiKey)` : "",
          status < 400 ? ", a redirect, which is not followed" : "",
        ];
        throw this.fault("provider-failed", `answered ${status}${notes.join("")}`, detail);
      }
      await deadline.wait(wait);
    }
  }

  /** `detail` is the server's text, which may be long or repeat the key. */
  fault(code: PromptPackErrorCode, problem: string, detail = ""): PromptPackError {
    const headers = Object.values(this.#options.headers ?? {}).map((value) => value.replace(/^(Bearer|Basic) /i, ""));
    const secrets = [this.#key, ...headers, ...this.#url.searchParams.values()];
    const hidden = secrets.reduce<string>(
      (text, secret) => (secret && secret.length >= SHORTEST_SECRET ? text.replaceAll(secret, "[hidden]") : text),
      detail,
    );
    const excerpt = hidden.trim().replace(/\s+/g, " ").slice(0, LONGEST_EXCERPT);
    const place = `The provider "${this.service.name}" at ${this.#url.origin}${this.#url.pathname}`;
    return new PromptPackError(code, `${place} ${problem}${excerpt ? `: ${excerpt}` : "."}`);
  }

  /** What to throw when the connection fails, which is also how a timeout or a cancellation shows. */
  broken(error: unknown, { signal }: Deadline, code: PromptPackErrorCode, problem: string): unknown {
    if (signal.aborted) return signal.reason;
    if (error instanceof PromptPackError) return error;
    const cause = own(error, "cause") ?? error;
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
