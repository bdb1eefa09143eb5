import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import type BlockingSqlite from "libsql";
import type Sqlite from "libsql/promise";
import { errorCode } from "../../support/files.js";
import { isDiskFull, isNoSpace } from "../disk.js";
import { DiskFull, Unavailable } from "../errors.js";
import {
  type Engine,
  type EngineOptions,
  EPOCH_QUERY,
  MIGRATION_MS,
  MOST_SNAPSHOTS,
  type Purpose,
  type Run,
  readEpoch,
  type Transaction,
} from "./engine.js";
import { isReader, SqliteConnection } from "./sqlite-connection.js";
import { isLocked, SqlitePool } from "./sqlite-pool.js";

const MEMORY = ":memory:";
const READERS = 3;

/** One for each connection that can be busy. libsql's default is one for each core, which a few slow reads would fill. */
export const SQLITE_THREADS = 1 + READERS + MOST_SNAPSHOTS;

interface Drivers {
  Threaded: typeof Sqlite;
  Blocking: typeof BlockingSqlite;
}

class SqliteEngine implements Engine {
  readonly dialect: Engine["dialect"] = {
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  private readonly writer: SqlitePool;
  private readonly readers: SqlitePool;
  private readonly snapshots: SqlitePool;
  private epochReader: { native: BlockingSqlite.Database; query?: BlockingSqlite.Statement } | undefined;
  private isAdopted = false;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly drivers: Drivers,
    private readonly path: string,
    private readonly options: EngineOptions,
  ) {
    const pool = { timeoutMs: options.timeoutMs, open: () => this.connect(path), keepsWorn: path === MEMORY };
    this.writer = new SqlitePool({ ...pool, size: 1 });
    this.readers = path === MEMORY ? this.writer : new SqlitePool({ ...pool, size: READERS });
    this.snapshots = new SqlitePool({ ...pool, size: MOST_SNAPSHOTS });
  }

  readonly run: Run = async <Row>(text: string, values: readonly unknown[] = []) => {
    if (isReader(text))
      return this.readers.use((reader) => reader.run<Row>(text, values, this.options.timeoutMs)).catch(this.fail);
    const transaction = await this.begin("write");
    try {
      const result = await transaction.run<Row>(text, values);
      await transaction.commit();
      return result;
    } finally {
      await transaction.rollback();
    }
  };

  /**
   * The one read on the event loop. It takes one row from a page in memory and waits for no lock, which costs less than
   * handing it to a thread, and no slow statement can hold it up.
   */
  async epoch(): Promise<number> {
    if (this.path === MEMORY || this.closing) return readEpoch(this.run);
    try {
      this.epochReader ??= { native: new this.drivers.Blocking(this.path) };
      this.epochReader.query ??= this.epochReader.native.prepare(EPOCH_QUERY);
      return (this.epochReader.query.get() as { epoch: number }).epoch;
    } catch {
      // The usual way waits for a lock, and explains any other failure.
      return readEpoch(this.run);
    }
  }

  async begin(purpose: Purpose): Promise<Transaction> {
    if (purpose === "snapshot" && this.path === MEMORY) return this.copyOfMemory();
    const { timeoutMs, onError } = this.options;
    // A write that takes its lock late fails if another process wrote meanwhile.
    const beginning = purpose === "snapshot" ? "begin" : "pragma synchronous = full; begin immediate";
    const { connection, release } = await (purpose === "snapshot" ? this.snapshots : this.writer)
      .lease((taken) =>
        taken.exec(beginning, timeoutMs).catch(async (error: unknown) => {
          // If it was only late, it may yet begin.
          await taken.rollback(timeoutMs).catch(onError);
          throw error;
        }),
      )
      .catch(this.fail);
    return this.transactionOn(connection, purpose === "migration" ? MIGRATION_MS : timeoutMs, release);
  }

  async adopt(): Promise<void> {
    const { timeoutMs } = this.options;
    await this.writer.use((writer) => writer.exec("pragma journal_mode = wal", timeoutMs)).catch(this.fail);
    this.isAdopted = true;
  }

  async checkSpace(): Promise<void> {
    if (this.path !== MEMORY && (await isDiskFull(this.path))) throw new DiskFull("database");
  }

  close(): Promise<void> {
    this.closing ??= this.checkpoint().then(() => {
      this.epochReader?.native.close();
      for (const pool of [this.writer, this.readers, this.snapshots]) pool.close();
    });
    return this.closing;
  }

  /** libsql stays open while a statement lives, so it would leave all that is new in the log beside the database. */
  private async checkpoint(): Promise<void> {
    if (!this.isAdopted) return;
    try {
      await this.writer.use((writer) => writer.exec("pragma wal_checkpoint(truncate)", this.options.timeoutMs));
    } catch (error) {
      const summary = `The latest changes are safe, but only in ${this.path}-wal. Keep that file with the database.`;
      if (!isLocked(error)) this.options.onError(new Unavailable(summary, await this.explain(error)));
    }
  }

  private connect(path: string): SqliteConnection {
    // Waiting for a lock would take up a thread, and could not be interrupted.
    return new SqliteConnection(new this.drivers.Threaded(path, { timeout: 0 }));
  }

  private transactionOn(connection: SqliteConnection, limitMs: number, onEnd: () => void): Transaction {
    let isOver = false;
    const attempt = async <T>(step: () => Promise<T>): Promise<T> => {
      if (isOver) throw new Error("The transaction is over.");
      return step().catch(this.fail);
    };
    return {
      run: <Row>(text: string, values: readonly unknown[] = []) =>
        attempt(() => connection.run<Row>(text, values, limitMs)),
      async commit() {
        await attempt(() => connection.exec("commit", limitMs));
        isOver = true;
        onEnd();
      },
      rollback: async () => {
        if (isOver) return;
        isOver = true;
        await connection.rollback(this.options.timeoutMs).catch(this.options.onError);
        onEnd();
      },
    };
  }

  /** No second connection can see a database in memory. */
  private async copyOfMemory(): Promise<Transaction> {
    const { timeoutMs } = this.options;
    const folder = mkdtempSync(join(tmpdir(), "promptpack-snapshot-"));
    const file = join(folder, "hub.sqlite3");
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    try {
      await this.writer.use((writer) => writer.run("vacuum into ?", [file], timeoutMs));
    } catch (error) {
      remove();
      throw error;
    }
    const reader = this.connect(file);
    return this.transactionOn(reader, timeoutMs, () => {
      reader.close();
      remove();
    });
  }

  private readonly fail = async (error: unknown): Promise<never> => {
    throw await this.explain(error);
  };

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
  const { default: Threaded } = await import("libsql/promise");
  const { default: Blocking } = await import("libsql");
  // A folder that was there already may hold the user's own files.
  if (path !== MEMORY && mkdirSync(dirname(path), { recursive: true, mode: 0o700 }))
    writeFileSync(join(dirname(path), ".gitignore"), "*\n");
  return new SqliteEngine({ Threaded, Blocking }, path, options);
}
