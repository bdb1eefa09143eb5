import { type DatabaseConnection, type Dialect, type Driver, Kysely, type QueryResult } from "kysely";
import type { Database, Tables } from "../store/tables.js";

export type Run = <Row>(text: string, values?: readonly unknown[]) => Promise<QueryResult<Row>>;

export interface Transaction {
  run: Run;
  /** If it throws, `rollback` must follow. */
  commit(): Promise<void>;
  /** It never throws, so that it hides no error. After the transaction's end, it does nothing. */
  rollback(): Promise<void>;
}

/** A migration may take long, and no other runs beside it. A snapshot only reads, and holds up no write. */
export type Purpose = "write" | "migration" | "snapshot";

/** How long one statement of a migration may take. */
export const MIGRATION_MS = 3_600_000;
/** Each takes a connection. */
export const MOST_SNAPSHOTS = 4;

export const EPOCH_QUERY = "select epoch from pp_state";

export const readEpoch = async (run: Run): Promise<number> =>
  (await run<{ epoch: number }>(EPOCH_QUERY)).rows[0]?.epoch ?? 0;

/** One kind of database. Each call has a deadline, and a failure that is not the caller's fault is a 503. */
export interface Engine {
  dialect: Omit<Dialect, "createDriver">;
  /** One statement, outside any transaction. */
  run: Run;
  /** The number of writes so far, which nearly every request asks for. */
  epoch(): Promise<number>;
  begin(purpose: Purpose): Promise<Transaction>;
  /** Runs once the database is known not to be another program's, and before the first write. */
  adopt(isNew: boolean): Promise<void>;
  /** Throws if the disk is known to be full. */
  checkSpace(): Promise<void>;
  close(): Promise<void>;
}

export interface EngineOptions {
  timeoutMs: number;
  onError(error: unknown): void;
}

/** Holds a real connection only for a transaction. Each other statement borrows one. */
class Connection implements DatabaseConnection {
  transaction: Transaction | undefined;

  constructor(private readonly run: Run) {}

  executeQuery<Row>(query: { sql: string; parameters: readonly unknown[] }): Promise<QueryResult<Row>> {
    return (this.transaction?.run ?? this.run)<Row>(query.sql, query.parameters);
  }

  streamQuery(): never {
    throw new Error("The hub reads in pages, and streams no query.");
  }
}

/** Kysely over an engine, or over one of its transactions. */
export function queriesOver(engine: Engine, within?: Transaction): Database {
  const driver: Driver = {
    init: async () => {},
    acquireConnection: async () => new Connection((within ?? engine).run),
    async beginTransaction(connection: Connection) {
      if (within) throw new Error("Transactions do not nest.");
      connection.transaction = await engine.begin("write");
    },
    commitTransaction: async ({ transaction }: Connection) => transaction?.commit(),
    rollbackTransaction: async ({ transaction }: Connection) => transaction?.rollback(),
    releaseConnection: async () => {},
    destroy: async () => {},
  };
  return new Kysely<Tables>({ dialect: { ...engine.dialect, createDriver: () => driver } });
}
