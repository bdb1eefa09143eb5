import { LRUCache } from "lru-cache";
import type { HubApi, Key } from "../client/api.js";
import type { RateLimits } from "./rate-limits.js";
import { KeyUses } from "./store/key-uses.js";
import { checkNotExpired, findKey, unknownKey } from "./store/keys.js";
import type { Store } from "./store/store.js";

const MOST_KEPT = 1000;

interface SignIn {
  /** It holds until the next write on any server, which may have revoked the key. */
  epoch: number;
  key: Key;
  view: HubApi;
}

/** Turns secrets into views of the hub, within the rate limits. */
export class SignIns {
  private readonly bySecret = new LRUCache<string, SignIn>({ max: MOST_KEPT });
  private readonly uses: KeyUses;

  constructor(
    private readonly store: Store,
    private readonly limits: RateLimits,
    private readonly viewFor: (key: Key, epoch: number) => HubApi,
  ) {
    this.uses = new KeyUses(store);
  }

  /** Without an address, no limit applies. */
  async viewOf(secret: unknown, address?: string): Promise<HubApi> {
    let signIn: SignIn | undefined;
    try {
      if (typeof secret !== "string") throw unknownKey();
      if (address !== undefined) this.limits.countGuess(secret, address);
      const epoch = await this.store.epoch();
      signIn = this.bySecret.get(secret);
      if (signIn?.epoch !== epoch) signIn = await this.lookUp(secret, epoch);
      checkNotExpired(signIn.key);
    } catch (error) {
      if (address !== undefined) this.limits.countFailure(error, address);
      throw error;
    }
    if (address !== undefined) this.limits.countRequest(secret);
    this.uses.note(signIn.key.id);
    return signIn.view;
  }

  close(): Promise<void> {
    return this.uses.close();
  }

  private async lookUp(secret: string, epoch: number): Promise<SignIn> {
    const key = await findKey(this.store.asOf(epoch), secret);
    const signIn = { epoch, key, view: this.viewFor(key, epoch) };
    this.bySecret.set(secret, signIn);
    return signIn;
  }
}
