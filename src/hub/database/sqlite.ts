import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import type Sqlite from "libsql";
import { errorCode } from "../../support/files.js";
import { isDiskFull, isNoSpace } from "../disk.js";
import { DiskFull, Unavailable } from "../errors.js";
import { Queue } from "../waiting.js";
import type { Engine, EngineOptions, Purpose, Run, Transaction } from "./engine.js";
import { isReader, SqliteConnection } from "./sqlite-connection.js";

const MEMORY = ":memory:";
const MOST_WAITING = 10_000;
const LONGEST_PAUSE_MS = 50;

const isLocked = (error: unknown): boolean => /^SQLITE_BUSY/.test(`${errorCode(error)}`);

class SqliteEngine implements Engine {
  readonly dialect: Engine["dialect"] = {
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  private readonly connection: SqliteConnection;
  /** Turns at `connection`: one statement, or one transaction. */
  private readonly turns: Queue;
  /** Kept for later snapshots, because libsql frees a closed connection only when its statements are collected. */
  private readonly readers: SqliteConnection[] = [];
  private isAdopted = false;
  private isClosed = false;

  constructor(
    private readonly Native: typeof Sqlite,
    private readonly path: string,
    private readonly options: EngineOptions,
  ) {
    this.connection = new SqliteConnection(new Native(path));
    this.turns = new Queue({ name: "queries", slots: 1, mostWaiting: MOST_WAITING, waitMs: 2 * options.timeoutMs });
  }

  readonly run: Run = async <Row>(text: string, values?: readonly unknown[]) => {
    if (isReader(text)) {
      const result = await this.enterWith(() => this.connection.run<Row>(text, values));
      this.turns.leave();
      return result;
    }
    const transaction = await this.begin("write");
    try {
      const result = await transaction.run<Row>(text, values);
      await transaction.commit();
      return result;
    } finally {
      await transaction.rollback();
    }
  };

  async begin(purpose: Purpose): Promise<Transaction> {
    if (purpose === "snapshot") return this.path === MEMORY ? this.copyOfMemory() : this.snapshot();
    // A transaction that takes its lock late fails if another process wrote meanwhile.
    await this.enterWith(async () => this.connection.exec("begin immediate"));
    return this.transactionOn(this.connection, () => this.turns.leave());
  }

  async adopt(): Promise<void> {
    await this.enterWith(async () => this.connection.exec("pragma synchronous = full; pragma journal_mode = wal"));
    this.turns.leave();
    this.isAdopted = true;
  }

  async checkSpace(): Promise<void> {
    if (this.path !== MEMORY && (await isDiskFull(this.path))) throw new DiskFull("database");
  }

  close(): Promise<void> {
    return this.turns.run(async () => {
      if (this.isClosed) return;
      this.isClosed = true;
      for (const reader of this.readers) reader.close();
      try {
        // libsql stays open while a statement lives, so it would leave all that is new in the log beside the database.
        if (this.isAdopted) this.connection.exec("pragma wal_checkpoint(truncate)");
      } catch (error) {
        const summary = `The latest changes are safe, but only in ${this.path}-wal. Keep that file with the database.`;
        if (!isLocked(error)) this.options.onError(new Unavailable(summary, await this.explain(error)));
      }
      this.connection.close();
    });
  }

  /** Takes a turn, and keeps it once `step` has worked. While another process has the lock, others get their turns. */
  private async enterWith<T>(step: () => Promise<T>): Promise<T> {
    const deadline = performance.now() + this.options.timeoutMs;
    for (let pauseMs = 1; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      await this.turns.enter();
      try {
        if (this.isClosed) throw new Unavailable("The hub is closed.");
        return await step();
      } catch (error) {
        this.turns.leave();
        if (!isLocked(error) || performance.now() > deadline) throw await this.explain(error);
      }
      await delay(pauseMs);
    }
  }

  private transactionOn(connection: SqliteConnection, onEnd: () => void): Transaction {
    let isOver = false;
    const attempt = async <T>(step: () => T | Promise<T>): Promise<T> => {
      if (isOver) throw new Error("The transaction is over.");
      try {
        return await step();
      } catch (error) {
        throw await this.explain(error);
      }
    };
    const end = (): void => {
      isOver = true;
      onEnd();
    };
    return {
      run: <Row>(text: string, values?: readonly unknown[]) => attempt(() => connection.run<Row>(text, values)),
      commit: () => attempt(() => connection.exec("commit")).then(end),
      rollback: async () => {
        if (isOver) return;
        try {
          connection.rollback();
        } catch (error) {
          this.options.onError(error);
        }
        end();
      },
    };
  }

  private snapshot(): Transaction {
    const reader = this.readers.pop() ?? new SqliteConnection(new this.Native(this.path));
    reader.exec("begin");
    return this.transactionOn(reader, () => (this.isClosed ? reader.close() : this.readers.push(reader)));
  }

  /** No second connection can see a database in memory. */
  private async copyOfMemory(): Promise<Transaction> {
    const folder = mkdtempSync(join(tmpdir(), "promptpack-snapshot-"));
    const file = join(folder, "hub.sqlite3");
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    try {
      await this.turns.run(() => this.connection.run("vacuum into ?", [file]));
    } catch (error) {
      remove();
      throw error;
    }
    const reader = new SqliteConnection(new this.Native(file));
    return this.transactionOn(reader, () => {
      reader.close();
      remove();
    });
  }

  private async explain(error: unknown): Promise<unknown> {
    if (isLocked(error)) return new Unavailable("Another process keeps the hub's database locked.", error);
    if (isNoSpace(error)) return new DiskFull("database", error);
    if (!/^SQLITE_(?:IOERR|CANTOPEN|READONLY)/.test(`${errorCode(error)}`)) return error;
    return (await isDiskFull(this.path))
      ? new DiskFull("database", error)
      : new Unavailable("The hub cannot read or write its database's file.", error);
  }
}

export async function openSqlite(path: string, options: EngineOptions): Promise<Engine> {
  const { default: Native } = await import("libsql");
  // A folder that was there already may hold the user's own files.
  if (path !== MEMORY && mkdirSync(dirname(path), { recursive: true, mode: 0o700 }))
    writeFileSync(join(dirname(path), ".gitignore"), "*\n");
  return new SqliteEngine(Native, path, options);
}
