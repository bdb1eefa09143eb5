import { LRUCache } from "lru-cache";
import { HubError } from "../client/hub-error.js";
import type { HubOptions } from "./options.js";

const WINDOW_MS = 60_000;
const MOST_TRACKED = 10_000;

/** Nobody guesses a random key of this length. Those that the hub makes are longer. */
export const UNGUESSABLE_LENGTH = 32;

/** Counts events by name. Each name's minute starts with its first event. */
class Allowance {
  private readonly windows = new LRUCache<string, { endsAt: number; count: number }>({ max: MOST_TRACKED });

  constructor(
    private readonly perMinute: number,
    private readonly complaint: string,
  ) {}

  knows(name: string): boolean {
    return this.windows.has(name);
  }

  /** Throws if the name has used up its minute. */
  spend(name: string): void {
    const now = performance.now();
    const window = this.windows.get(name);
    if (!window || window.endsAt <= now) this.windows.set(name, { endsAt: now + WINDOW_MS, count: 1 });
    else if (window.count < this.perMinute) window.count++;
    else throw this.refusal(Math.ceil((window.endsAt - now) / 1000));
  }

  private refusal(retryAfter: number): HubError {
    const message = `${this.complaint}: the limit is ${this.perMinute} a minute. Try again in ${retryAfter} s.`;
    return new HubError("hub-rate-limited", message, { retryAfter });
  }
}

/** One server's limits on each key's requests, and on each address's failed sign-ins. Beyond one, counting throws. */
export class RateLimits {
  private readonly requests: Allowance;
  private readonly failures: Allowance;
  /** A short key's guesses are counted before they are checked, or a burst of them would all be checked. */
  private readonly guesses: Allowance;

  constructor({ rateLimit = 1_000_000, signInLimit = 600 }: HubOptions) {
    this.requests = new Allowance(rateLimit, "This key has made too many requests");
    this.failures = new Allowance(signInLimit, "Too many sign-ins from this address have failed");
    this.guesses = new Allowance(signInLimit, "Too many sign-ins from this address have failed");
  }

  /**
   * Behind a proxy all callers share an address, so one caller's failures must not lock out the others. A key that is
   * too long to guess, or that has signed in before, is therefore always checked.
   */
  countGuess(secret: string, address: string): void {
    if (secret.length < UNGUESSABLE_LENGTH && !this.requests.knows(secret)) this.guesses.spend(address);
  }

  countFailure(error: unknown, address: string): void {
    if (error instanceof HubError && error.code === "hub-unauthorized") this.failures.spend(address);
  }

  countRequest(secret: string): void {
    this.requests.spend(secret);
  }
}
