import type { HonoRequest } from "hono";
import { LRUCache } from "lru-cache";
import type { HubApi } from "../../client/api.js";

interface Kept {
  accept: string | undefined;
  /** The store's cache decides how long it takes up memory. */
  result: WeakRef<object>;
}

/**
 * What cached routes last gave, since services ask for the same few URLs again and again. A view from `asAuthenticated`
 * belongs to one key and is replaced after any write, so what it gave for a URL is still right.
 */
export class RecentResults {
  private readonly byUrl = new LRUCache<string, WeakMap<HubApi, Kept>>({ max: 1000, maxSize: 1_000_000 });

  get(view: HubApi, request: HonoRequest): object | undefined {
    const kept = this.byUrl.get(request.url)?.get(view);
    return kept && kept.accept === request.header("accept") ? kept.result.deref() : undefined;
  }

  set(view: HubApi, request: HonoRequest, result: object): void {
    const byView = this.byUrl.get(request.url) ?? new WeakMap();
    byView.set(view, { accept: request.header("accept"), result: new WeakRef(result) });
    this.byUrl.set(request.url, byView, { size: request.url.length });
  }
}
