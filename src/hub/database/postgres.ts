import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql, type TableMetadata } from "kysely";
import type { PoolConfig } from "pg";
import { messageOf } from "../../runtime/error.js";
import { invalid } from "../errors.js";
import type { Database } from "../store/tables.js";
import { type Engine, type EngineOptions, MIGRATION_MS, type Purpose, readEpoch, type Transaction } from "./engine.js";
import { type Lease, PostgresPool } from "./postgres-pool.js";
import { connectionStrings } from "./postgres-url.js";

const HOUR_MS = 3_600_000;
/** The lock that Kysely's migrator takes, and so the one that a server of an earlier release waits for. */
const MIGRATION_LOCK = "3853314791062309107";

/** The migration's transaction holds the lock. Kysely's own is a session's, which a pooler would hand to others. */
class Adapter extends PostgresAdapter {
  override get supportsTransactionalDdl(): boolean {
    return false;
  }
  override async acquireMigrationLock(): Promise<void> {}
  override async releaseMigrationLock(): Promise<void> {}
}

/** Sees only the tables on the search path, since another schema may hold another hub. */
class Introspector extends PostgresIntrospector {
  constructor(private readonly db: Database) {
    super(db);
  }

  override async getTables(): Promise<TableMetadata[]> {
    const { rows } = await sql<{ name: string; columns: string[] }>`
      select relname as name, array(select attname::text from pg_attribute where attrelid = pg_class.oid) as columns
      from pg_class where relkind in ('r', 'p') and pg_table_is_visible(oid)`.execute(this.db);
    return rows.map(({ name, columns }) => ({ name, columns: columns.map((name) => ({ name })) }) as TableMetadata);
  }
}

/** Each setting lasts for the transaction alone, so it works through a pooler, and whatever the server's defaults are. */
function beginning(purpose: Purpose, statementMs: number, idleMs: number): string {
  return [
    purpose === "snapshot" ? "begin isolation level repeatable read read only" : "begin isolation level read committed",
    `set local statement_timeout = ${statementMs}`,
    // A server that hangs in a write would hold up every other.
    `set local idle_in_transaction_session_timeout = ${idleMs}`,
  ].join("; ");
}

async function transactionOn(lease: Lease, purpose: Purpose, timeoutMs: number): Promise<Transaction> {
  const statementMs = purpose === "migration" ? MIGRATION_MS : timeoutMs;
  let isOver = false;
  /** After a failure, PostgreSQL says only that the transaction is aborted. Kysely's migrator would report that. */
  let failure: unknown;
  const transaction: Transaction = {
    async run<Row>(text: string, values?: readonly unknown[]) {
      if (isOver) throw new Error("The transaction is over.");
      return lease.run<Row>(text, values, statementMs).catch((error: unknown) => {
        failure ??= error;
        throw failure;
      });
    },
    async commit() {
      const { command } = await lease.run("commit", undefined, statementMs);
      if (command !== "COMMIT") throw new Error("The database rolled the transaction back.");
      isOver = true;
      lease.release();
    },
    async rollback() {
      if (isOver) return;
      isOver = true;
      // Closing the connection rolls back too.
      await lease.run("rollback", undefined, timeoutMs).then(
        () => lease.release(),
        () => lease.release(false),
      );
    },
  };
  try {
    await lease.run(beginning(purpose, statementMs, purpose === "write" ? timeoutMs : HOUR_MS), undefined, timeoutMs);
    if (purpose === "migration") await transaction.run(`select pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  } catch (error) {
    lease.release(false);
    throw error;
  }
  return transaction;
}

type Driver = typeof import("pg").default;

async function connected(pg: Driver, config: PoolConfig, options: EngineOptions): Promise<PostgresPool> {
  const pool = new PostgresPool(pg, config, options);
  try {
    (await pool.lease()).release();
    return pool;
  } catch (error) {
    await pool.close();
    // PgBouncer refuses this setting. The hub's own deadline holds without it.
    if (config.statement_timeout && /statement_timeout/.test(messageOf(error)))
      return connected(pg, { ...config, statement_timeout: undefined }, options);
    throw error;
  }
}

async function firstThatConnects(url: string, options: EngineOptions): Promise<PostgresPool> {
  const { default: pg } = await import("pg");
  const errors: unknown[] = [];
  for (const connectionString of connectionStrings(url, process.env)) {
    try {
      return await connected(pg, { connectionString, statement_timeout: options.timeoutMs }, options);
    } catch (error) {
      errors.push(error);
      if (/timeout/i.test(messageOf(error))) break;
    }
  }
  throw errors.find((error) => !/does not support SSL/.test(messageOf(error))) ?? errors[0];
}

export async function openPostgres(url: string, options: EngineOptions): Promise<Engine> {
  const { timeoutMs, onError } = options;
  const pool = await firstThatConnects(url, options);
  const engine: Engine = {
    dialect: {
      createAdapter: () => new Adapter(),
      createQueryCompiler: () => new PostgresQueryCompiler(),
      createIntrospector: (db) => new Introspector(db),
    },
    async run<Row>(text: string, values?: readonly unknown[]) {
      const lease = await pool.lease();
      return lease.run<Row>(text, values, timeoutMs).finally(() => lease.release());
    },
    epoch: () => readEpoch(engine.run),
    begin: async (purpose) => transactionOn(await pool.lease(), purpose, timeoutMs),
    async adopt(isNew) {
      const { rows } = await engine.run<{ server_encoding: string }>("show server_encoding");
      const encoding = rows[0]?.server_encoding;
      // SQL_ASCII keeps any bytes as they come.
      if (encoding === "UTF8" || encoding === "SQL_ASCII") return;
      const fault = invalid(
        `The database's encoding is ${encoding}, which cannot hold every prompt. Use one made with: createdb --encoding=UTF8 --template=template0`,
      );
      if (isNew) throw fault;
      onError(fault);
    },
    // Only a write can tell.
    checkSpace: async () => {},
    close: () => pool.close(),
  };
  return engine;
}
