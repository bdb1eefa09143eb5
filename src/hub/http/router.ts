import type { Result } from "hono/router";
import { TrieRouter } from "hono/router/trie-router";
import { LRUCache } from "lru-cache";

/** Hono's fastest router cannot tell a namespace of one part from one of two. This is its other one, with a memory for reads. */
export class RememberingRouter<Handler> extends TrieRouter<Handler> {
  private readonly reads = new LRUCache<string, Result<Handler>>({ max: 1000, maxSize: 1_000_000 });

  override add(method: string, path: string, handler: Handler): void {
    this.reads.clear();
    super.add(method, path, handler);
  }

  override match(method: string, path: string): Result<Handler> {
    if (method !== "GET") return super.match(method, path);
    const known = this.reads.get(path);
    if (known) return known;
    const result = super.match(method, path);
    this.reads.set(path, result, { size: path.length + 1 });
    return result;
  }
}
