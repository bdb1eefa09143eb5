import { PromptPackError } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";

/**
 * A request must wait. Waiting inside the provider would use up the request's own timeout, so the cell waits and
 * starts again, and the cache gives it back the answers that it already had.
 */
export class NotYet extends Error {
  constructor(readonly waitMs: number) {
    super("The provider may not be asked yet.");
  }
}

const MOST_PAUSES = 4;
const FIRST_PAUSE_MS = 5_000;
/** A longer wait means a quota, which is better reported than sat out. */
const LONGEST_PAUSE_MS = 600_000;
const MOST_FAILURES = 20;

/** A 400 is the fault of one request. These would meet any other too. */
function isOutage(error: unknown): error is PromptPackError {
  if (!(error instanceof PromptPackError)) return false;
  const status = Number(own(error, "status"));
  return error.code === "provider-unreachable" || status === 401 || status === 429 || status >= 500;
}

/** Paces all the requests of a run to one provider. */
export class Throttle {
  private nextSlot = 0;
  private pausedUntil = 0;
  /** Since the last answer. */
  private pauses = 0;
  private failures = 0;
  private outage: PromptPackError | undefined;

  constructor(private readonly requestsPerMinute = Number.POSITIVE_INFINITY) {}

  async send<T>(request: () => Promise<T>): Promise<T> {
    if (this.outage) throw this.outage;
    const now = performance.now();
    const wait = Math.max(this.nextSlot, this.pausedUntil) - now;
    if (wait > 0) throw new NotYet(wait);
    this.nextSlot = now + 60_000 / this.requestsPerMinute;
    try {
      const answer = await request();
      this.pauses = 0;
      this.failures = 0;
      return answer;
    } catch (error) {
      if (own(error, "status") === 429) this.pause(own(error, "retryAfterMs"));
      if (isOutage(error) && ++this.failures >= MOST_FAILURES) {
        const message = `Not asked, because ${MOST_FAILURES} requests in a row failed. The last: ${error.message}`;
        this.outage = new PromptPackError(error.code, message);
      }
      throw error;
    }
  }

  /** The provider's own retries are spent, so every cell holds back. Returns if waiting has not helped. */
  private pause(askedMs: unknown): void {
    const now = performance.now();
    if (now >= this.pausedUntil) {
      const wait = typeof askedMs === "number" ? askedMs : FIRST_PAUSE_MS * 2 ** this.pauses;
      if (this.pauses++ >= MOST_PAUSES || wait > LONGEST_PAUSE_MS) return;
      this.pausedUntil = now + wait;
    }
    throw new NotYet(this.pausedUntil - now);
  }
}
