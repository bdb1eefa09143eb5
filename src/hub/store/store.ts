import { setImmediate as nextTurn } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { Blobs } from "../blobs/blobs.js";
import { type Engine, queriesOver } from "../database/engine.js";
import { DiskFull } from "../errors.js";
import type { JobPool, Jobs } from "../jobs/pool.js";
import { Queue, Queues } from "../waiting.js";
import type { Reach } from "../webhooks/reach.js";
import { Snapshots } from "./snapshots.js";
import type { Database } from "./tables.js";

const CACHE_CHARACTERS = 16_000_000;
const MOST_WAITING = 1000;
/** A turn at a name includes compiles, so it takes far longer than a query. */
const TURN_WAIT_MS = 120_000;
/** A server that is marked as unhealthy gets no write that could show it healthy again, so the mark must expire. */
const FULL_DISK_MS = 30_000;

export const now = (): string => new Date().toISOString();

export interface Parts {
  engine: Engine;
  blobs: Blobs;
  pool: JobPool;
  reach: Reach;
  timeoutMs: number;
  onError(error: unknown): void;
}

/** What every call shares. */
interface Shared extends Parts {
  db: Database;
  snapshots: Snapshots;
  cache: LRUCache<string, { epoch: number; value: unknown }>;
  /** Writes take turns anyway. Waiting here, they hold no connection that a read needs. */
  writes: Queue;
  turns: Queues;
  nextEpoch?: Promise<number>;
  fullDisk?: { error: DiskFull; at: number };
}

/** The database, the blobs, the workers and a cache that is never stale. */
export class Store {
  readonly db: Database;
  readonly blobs: Blobs;
  readonly reach: Reach;
  readonly snapshots: Snapshots;
  readonly onError: Parts["onError"];

  private constructor(
    private readonly shared: Shared,
    readonly jobs: Jobs,
    private readonly knownEpoch?: number,
  ) {
    this.db = shared.db;
    this.blobs = shared.blobs;
    this.reach = shared.reach;
    this.snapshots = shared.snapshots;
    this.onError = shared.onError;
  }

  static over(parts: Parts): Store {
    const db = queriesOver(parts.engine);
    const shared: Shared = {
      ...parts,
      db,
      snapshots: new Snapshots(parts.engine),
      cache: new LRUCache({ maxSize: CACHE_CHARACTERS }),
      writes: new Queue({ name: "writes", slots: 1, mostWaiting: MOST_WAITING, waitMs: 3 * parts.timeoutMs }),
      turns: new Queues({ name: "changes to one name", slots: 1, mostWaiting: MOST_WAITING, waitMs: TURN_WAIT_MS }),
    };
    return new Store(shared, parts.pool.for("hub"));
  }

  /** The same store, whose jobs count against one key's share. Those that wait are dropped once `signal` aborts. */
  for(keyId: string, signal?: AbortSignal): Store {
    return new Store(this.shared, this.shared.pool.for(keyId, signal), this.knownEpoch);
  }

  /** The same store, whose cache answers as of this epoch, without asking for the latest. It must not write. */
  asOf(epoch: number): Store {
    return new Store(this.shared, this.jobs, epoch);
  }

  /** One transaction, which no other write on any server runs beside. It must wait for nothing but the database. */
  write<T>(change: (db: Database) => Promise<T>): Promise<T> {
    const transact = (): Promise<T> =>
      this.db.transaction().execute(async (db) => {
        await db
          .updateTable("pp_state")
          .set((row) => ({ epoch: row("epoch", "+", 1) }))
          .execute();
        return change(db);
      });
    return this.shared.writes.run(transact).catch((error: unknown) => {
      if (error instanceof DiskFull) this.shared.fullDisk = { error, at: performance.now() };
      throw error;
    });
  }

  /** Calls that arrive together share one query. It starts after each of them, so each sees every write before it. */
  epoch(): Promise<number> {
    const { shared } = this;
    shared.nextEpoch ??= nextTurn().then(() => {
      shared.nextEpoch = undefined;
      return shared.engine.epoch();
    });
    return shared.nextEpoch;
  }

  /** A read's result, frozen, and kept until the next write on any server. */
  async cached<T>(key: string, read: () => Promise<T>): Promise<T> {
    const epoch = this.knownEpoch ?? (await this.epoch());
    const entry = this.shared.cache.get(key);
    if (entry?.epoch === epoch) return entry.value as T;
    const json = JSON.stringify(await read());
    const value: T = JSON.parse(json, (_key, inner: unknown) => Object.freeze(inner));
    this.shared.cache.set(key, { epoch, value }, { size: key.length + json.length + 200 });
    return value;
  }

  /** Runs this server's tasks on one name one after another, so that they need not race and try again. */
  async inTurn<T>(name: string, task: () => Promise<T>): Promise<T> {
    await this.shared.turns.enter(name);
    try {
      return await task();
    } finally {
      this.shared.turns.leave(name);
    }
  }

  /** Throws if the database does not answer, or if a disk is full. */
  async checkHealth(): Promise<void> {
    const { engine, fullDisk } = this.shared;
    // This comes first, because PostgreSQL stops altogether when its log has no room.
    if (fullDisk && performance.now() - fullDisk.at < FULL_DISK_MS) throw fullDisk.error;
    await Promise.all([this.epoch(), engine.checkSpace(), this.blobs.checkSpace()]);
  }

  async close(): Promise<void> {
    this.blobs.close();
    // An open snapshot would keep SQLite from moving its log into the database.
    await Promise.all([this.snapshots.close(), this.shared.pool.close()]);
    await this.shared.engine.close();
  }
}
