import { setImmediate as nextTurn } from "node:timers/promises";
import type { QueryResult } from "kysely";
import type Sqlite from "libsql";
import { LRUCache } from "lru-cache";

/** The longest that statements may follow each other before other requests get a turn. */
const SLICE_MS = 10;

let sliceStart: number | undefined;

/** SQLite answers at once, so a loop of awaited queries would never let the event loop turn. */
function isSliceOver(): boolean {
  if (sliceStart !== undefined) return performance.now() - sliceStart > SLICE_MS;
  sliceStart = performance.now();
  void nextTurn().then(() => {
    sliceStart = undefined;
  });
  return false;
}

export const isReader = (text: string): boolean => /^\s*(?:select|with|pragma)\b/i.test(text);

/** One connection, with its prepared statements. It never waits for a lock, which would stop the event loop. */
export class SqliteConnection {
  private readonly statements = new LRUCache<string, Sqlite.Statement>({ max: 200 });

  constructor(private readonly native: Sqlite.Database) {
    native.exec("pragma busy_timeout = 0");
  }

  exec(text: string): void {
    this.native.exec(text);
  }

  async run<Row>(text: string, values: readonly unknown[] = []): Promise<QueryResult<Row>> {
    while (isSliceOver()) await nextTurn();
    const statement = this.statements.get(text) ?? this.native.prepare(text);
    this.statements.set(text, statement);
    if (isReader(text)) return { rows: statement.all(values) as Row[] };
    return { rows: [], numAffectedRows: BigInt(statement.run(values).changes) };
  }

  /** After some errors, such as a full disk, SQLite has rolled back already. */
  rollback(): void {
    if (this.native.inTransaction) this.native.exec("rollback");
  }

  close(): void {
    this.native.close();
  }
}
