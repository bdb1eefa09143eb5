import { setTimeout as delay } from "node:timers/promises";
import { errorCode } from "../../support/files.js";
import { Unavailable } from "../errors.js";
import { Queue } from "../waiting.js";
import type { SqliteConnection } from "./sqlite-connection.js";

const MOST_WAITING = 10_000;
const LONGEST_PAUSE_MS = 50;

export const isLocked = (error: unknown): boolean => /^SQLITE_BUSY/.test(`${errorCode(error)}`);

export interface Lease<T> {
  connection: SqliteConnection;
  /** What the first step gave. */
  result: T;
  release(): void;
}

interface PoolOptions {
  size: number;
  timeoutMs: number;
  open(): SqliteConnection;
  /** A database in memory lasts only as long as its one connection. */
  keepsWorn?: boolean;
}

/** Connections to one SQLite database, each of which serves one statement or one transaction at a time. */
export class SqlitePool {
  private readonly idle: SqliteConnection[] = [];
  private readonly turns: Queue;
  private isClosed = false;

  constructor(private readonly options: PoolOptions) {
    const { size, timeoutMs } = options;
    this.turns = new Queue({ name: "queries", slots: size, mostWaiting: MOST_WAITING, waitMs: 2 * timeoutMs });
  }

  /** Takes a connection, and keeps it once `step` has worked. While another process has the lock, it tries again. */
  async lease<T>(step: (connection: SqliteConnection) => Promise<T>): Promise<Lease<T>> {
    const deadline = performance.now() + this.options.timeoutMs;
    for (let pauseMs = 1; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      await this.turns.enter();
      let connection: SqliteConnection | undefined;
      const release = (): void => this.release(connection);
      try {
        if (this.isClosed) throw new Unavailable("The hub is closed.");
        connection = this.idle.pop() ?? this.options.open();
        return { connection, result: await step(connection), release };
      } catch (error) {
        release();
        if (!isLocked(error) || performance.now() > deadline) throw error;
      }
      await delay(pauseMs);
    }
  }

  async use<T>(step: (connection: SqliteConnection) => Promise<T>): Promise<T> {
    const { result, release } = await this.lease(step);
    release();
    return result;
  }

  /** A connection that is in use is closed when it comes back. */
  close(): void {
    this.isClosed = true;
    for (const connection of this.idle.splice(0)) connection.close();
  }

  private release(connection: SqliteConnection | undefined): void {
    if (this.isClosed || (connection?.isWorn && !this.options.keepsWorn)) connection?.close();
    else if (connection) this.idle.push(connection);
    this.turns.leave();
  }
}
