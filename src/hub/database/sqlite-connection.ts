import type { QueryResult } from "kysely";
import type Sqlite from "libsql/promise";
import { Unavailable } from "../errors.js";
import { withDeadline } from "../waiting.js";

/** What prepared statements may weigh, in characters, before a new connection takes over. */
const MOST_WEIGHT = 8_000_000;
const STATEMENT_WEIGHT = 40_000;
/** SQLite forgets an interrupt that comes before the statement has started, so it is repeated. */
const INTERRUPT_EVERY_MS = 50;

interface Statement {
  /** Finds the first row on one of libsql's threads, and the other rows on this one. */
  all(values: readonly unknown[]): Promise<unknown[]>;
  /** Runs on this thread. */
  get(): unknown;
}

export const isReader = (text: string): boolean => /^\s*(?:select|with)\b/i.test(text);

/** This form does all of its work before it gives its first row, and so does none on the event loop. */
const allAtOnce = (query: string): string => `with answer as materialized (${query}) select * from answer`;

/** A statement keeps a copy of the values that it last ran with. */
const weightOf = (values: readonly unknown[]): number =>
  values.reduce<number>((sum, value) => sum + (typeof value === "string" ? value.length : 0), STATEMENT_WEIGHT);

/** One connection, whose statements run off the event loop, one after another. One that is late is interrupted. */
export class SqliteConnection {
  /** None is dropped while the connection is in use: collecting one makes this thread wait for the one that runs. */
  private readonly statements = new Map<string, Statement>();
  private weight = 0;
  private isSpoilt = false;
  private lastStep: Promise<unknown> = Promise.resolve();
  private isStepping = false;

  constructor(private readonly native: Sqlite) {}

  /** Whether a new connection should take its place. */
  get isWorn(): boolean {
    return this.isSpoilt || this.weight > MOST_WEIGHT;
  }

  /** For what SQLite cannot interrupt, such as a commit. */
  exec(text: string, limitMs: number): Promise<void> {
    return this.inOrder(limitMs, () => this.native.exec(text));
  }

  run<Row>(text: string, values: readonly unknown[], limitMs: number): Promise<QueryResult<Row>> {
    return this.inOrder(limitMs, async () => {
      if (isReader(text)) return { rows: (await this.rowsOf(allAtOnce(text), values)) as Row[] };
      await this.rowsOf(text, values);
      const { count } = (await this.prepared("select changes() as count", [])).get() as { count: number };
      return { rows: [], numAffectedRows: BigInt(count) };
    });
  }

  /** After some errors, such as a full disk or an interrupt, SQLite has rolled back already. */
  rollback(limitMs: number): Promise<void> {
    return this.inOrder(limitMs, async () => {
      if (Reflect.get(this.native, "inTransaction")) await this.native.exec("rollback");
    });
  }

  close(): void {
    void this.lastStep.then(() => this.native.close());
  }

  private async prepared(text: string, values: readonly unknown[]): Promise<Statement> {
    const known = this.statements.get(text);
    if (known) return known;
    const statement: Statement = await this.native.prepare(text);
    this.statements.set(text, statement);
    this.weight += weightOf(values);
    return statement;
  }

  private async rowsOf(text: string, values: readonly unknown[]): Promise<unknown[]> {
    const statement = await this.prepared(text, values);
    this.isStepping = true;
    try {
      return await statement.all(values);
    } catch (error) {
      // libsql does not reset a statement that failed, and an open one would keep later reads in the past.
      this.isSpoilt = true;
      throw error;
    } finally {
      this.isStepping = false;
    }
  }

  /** The caller hears at its deadline even if the disk hangs. The next step, such as a rollback, still waits its turn. */
  private inOrder<T>(limitMs: number, step: () => Promise<T>): Promise<T> {
    const result = this.lastStep.then(step);
    const ended = result.catch(() => {});
    this.lastStep = ended;
    return withDeadline(result, limitMs, () => {
      this.interruptUntil(ended);
      return new Unavailable(`The hub's database did not answer within ${limitMs} ms.`);
    });
  }

  private interruptUntil(ended: Promise<unknown>): void {
    // At any other time, libsql would make this thread wait.
    const interrupt = (): void => void (this.isStepping && this.native.interrupt());
    const timer = setInterval(interrupt, INTERRUPT_EVERY_MS).unref();
    void ended.then(() => clearInterval(timer));
    interrupt();
  }
}
