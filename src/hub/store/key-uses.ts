import { now, type Store } from "./store.js";

const PAUSE_MS = 60_000;

/** Notes each key's last use. It writes once a minute for a key, and no request waits for that. */
export class KeyUses {
  private readonly notedAt = new Map<string, number>();
  private writing: Promise<unknown> = Promise.resolve();

  constructor(private readonly store: Store) {}

  note(id: string): void {
    if (Date.now() - (this.notedAt.get(id) ?? 0) < PAUSE_MS) return;
    this.notedAt.set(id, Date.now());
    // Not by `store.write`, which would empty every server's cache.
    const update = this.store.db.updateTable("pp_keys").set({ last_used_at: now() }).where("id", "=", id);
    this.writing = this.writing.then(() => update.execute()).catch(this.store.onError);
  }

  async close(): Promise<void> {
    await this.writing;
  }
}
