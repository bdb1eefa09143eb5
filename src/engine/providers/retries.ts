import { own } from "../../runtime/values.js";
import type { Deadline } from "./deadline.js";

/** A refused connection or an unknown host is not here: asking again would only delay the error. */
const PASSING_CODES = [
  ...["ECONNRESET", "ECONNABORTED", "EPIPE", "ETIMEDOUT", "EAI_AGAIN"],
  ...["UND_ERR_SOCKET", "UND_ERR_CONNECT_TIMEOUT"],
];

/** Whether a connection broke in a way that the next one may not. `fetch` keeps the code in its error's cause. */
export const isDropped = (error: unknown): boolean =>
  [error, own(error, "cause")].some((candidate) => PASSING_CODES.includes(`${own(candidate, "code")}`));

/** The server's own word, which OpenAI and Anthropic give, wins over the status. */
export function isWorthRetrying({ status, headers }: Response): boolean {
  const advice = headers.get("x-should-retry");
  if (advice === "true" || advice === "false") return advice === "true";
  return status === 408 || status === 409 || status === 429 || status >= 500;
}

/** `Retry-After` is seconds or a date. OpenAI and Anthropic may send milliseconds too. */
export function requestedWait(headers: Headers): number | undefined {
  const after = headers.get("retry-after") ?? "";
  const waits = [
    Number.parseFloat(headers.get("retry-after-ms") ?? ""),
    /^\d+(\.\d+)?$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(),
  ];
  return waits.find(Number.isFinite);
}

/** A wait before a request is sent again. */
export interface RetryWait {
  /** The try that follows it. The first retry is try 2. */
  attempt: number;
  waitMs: number;
  /** The server's answer. Absent if the connection broke. */
  status?: number;
}

/** How often one request may still be sent again, whatever made it fail. */
export class Retries {
  private count = 0;

  constructor(
    readonly deadline: Deadline,
    private readonly most = 3,
    private readonly firstDelayMs = 500,
    private readonly onRetry?: (wait: RetryWait) => void,
  ) {}

  /** Waits and gives true, or gives false at once if no try or no time is left. */
  async next(askedMs?: number, status?: number): Promise<boolean> {
    const { deadline } = this;
    const wait = askedMs ?? this.firstDelayMs * 2 ** this.count * (1 - Math.random() / 4);
    if (this.count >= this.most || wait >= deadline.remaining) return false;
    this.count++;
    this.onRetry?.({ attempt: this.count + 1, waitMs: wait, status });
    await deadline.wait(wait);
    return true;
  }

  /** For an error's message. */
  get note(): string {
    return this.count > 0 ? ` after ${this.count + 1} tries` : "";
  }
}
