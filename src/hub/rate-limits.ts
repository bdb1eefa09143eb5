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
  check(name: string): void {
    const window = this.windows.get(name);
    if (!window || window.count < this.perMinute) return;
    const retryAfter = Math.ceil((window.endsAt - performance.now()) / 1000);
    if (retryAfter <= 0) return;
    const message = `${this.complaint}: the limit is ${this.perMinute} a minute. Try again in ${retryAfter} s.`;
    throw new HubError("hub-rate-limited", message, { retryAfter });
  }

  spend(name: string): void {
    this.check(name);
    const window = this.windows.get(name);
    if (window && window.endsAt > performance.now()) window.count++;
    else this.windows.set(name, { endsAt: performance.now() + WINDOW_MS, count: 1 });
  }
}

/** One server's limits on each key's requests, and on each address's failed sign-ins. */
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
  async admit<Caller>(secret: string, address: string, authenticate: () => Promise<Caller>): Promise<Caller> {
    if (secret.length < UNGUESSABLE_LENGTH && !this.requests.knows(secret)) this.guesses.spend(address);
    let caller: Caller;
    try {
      caller = await authenticate();
    } catch (error) {
      if (error instanceof HubError && error.code === "hub-unauthorized") this.failures.spend(address);
      throw error;
    }
    this.requests.spend(secret);
    return caller;
  }
}
