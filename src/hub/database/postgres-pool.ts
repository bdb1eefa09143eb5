import { Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import type { QueryResult } from "kysely";
import type { default as Pg, Pool, PoolClient, PoolConfig } from "pg";
import { errorCode } from "../../support/files.js";
import { DiskFull, invalid, Unavailable } from "../errors.js";
import { Queue, withDeadline } from "../waiting.js";
import type { EngineOptions } from "./engine.js";

const CONNECTIONS = 10;
const MOST_WAITING = 5000;
const BIGINT_TYPE = 20;
/** How long the server has to answer a goodbye. */
const CLOSE_MS = 1000;
/** The server's own timeout should come first, since it leaves the connection fit for use. */
const HEAD_START = 1.1;

/** The classes of SQLSTATE for a lost connection, a sign-in, a rollback, resources, an operator and the system. */
const OUTAGES = /^(?:08|28|3D|40|53|57|58|25006|25P03|55P03)/;

export interface Lease {
  run<Row>(text: string, values: readonly unknown[] | undefined, limitMs: number): Promise<Answer<Row>>;
  /** A connection that is not sound is closed. */
  release(isSound?: boolean): void;
}

type Answer<Row> = QueryResult<Row> & { command: string };

/** Connections to PostgreSQL, none of which can hold a caller past a deadline. */
export class PostgresPool {
  private readonly pool: Pool;
  private readonly queue: Queue;
  private readonly sockets = new Set<Socket>();
  /** The connections made since one last failed. What broke that one may have broken the others too. */
  private trusted = new WeakSet<PoolClient>();

  constructor(
    private readonly pg: typeof Pg,
    config: PoolConfig,
    { timeoutMs, onError }: EngineOptions,
  ) {
    const getTypeParser = (type: number): unknown => (type === BIGINT_TYPE ? Number : pg.types.getTypeParser(type));
    this.queue = new Queue({ name: "queries", slots: CONNECTIONS, mostWaiting: MOST_WAITING, waitMs: 2 * timeoutMs });
    this.pool = new pg.Pool({
      ...config,
      max: CONNECTIONS,
      connectionTimeoutMillis: timeoutMs,
      keepAlive: true,
      types: { getTypeParser: getTypeParser as typeof pg.types.getTypeParser },
      stream: () => this.newSocket(),
    });
    this.pool.on("error", (cause) => onError(new Unavailable("An idle connection to the database was lost.", cause)));
    this.pool.on("connect", (client) => {
      this.trusted.add(client);
      // A connection that breaks in use fails its query, and must not also end the process.
      client.on("error", () => {});
    });
  }

  async lease(): Promise<Lease> {
    await this.queue.enter();
    const client = await this.connect().catch((cause: unknown) => {
      this.queue.leave();
      throw new Unavailable("The hub cannot connect to its database.", cause);
    });
    let isBroken = false;
    return {
      run: async <Row>(text: string, values: readonly unknown[] | undefined, limitMs: number) => {
        if (isBroken) throw new Unavailable("The connection to the hub's database was lost.");
        try {
          const late = (): Error => new Error(`There was no answer within ${limitMs} ms.`);
          const answer = await withDeadline(client.query(text, values && [...values]), limitMs * HEAD_START, late);
          return { command: answer.command, rows: answer.rows as Row[], numAffectedRows: BigInt(answer.rowCount ?? 0) };
        } catch (error) {
          if (!(error instanceof this.pg.DatabaseError) || /^(?:08|57P|25P03)/.test(`${error.code}`)) {
            isBroken = true;
            if (this.trusted.has(client)) this.trusted = new WeakSet();
          }
          throw this.explain(error);
        }
      },
      release: (isSound = true) => {
        if (isBroken || !isSound) this.discard(client);
        else client.release();
        this.queue.leave();
      },
    };
  }

  async close(): Promise<void> {
    const closed = [...this.sockets].map((socket) => new Promise((resolve) => socket.once("close", resolve)));
    const patience = new AbortController();
    await Promise.race([Promise.all([this.pool.end(), ...closed]), delay(CLOSE_MS, undefined, patience)]);
    patience.abort();
    for (const socket of this.sockets) socket.destroy();
  }

  private newSocket(): Socket {
    const socket = new Socket();
    this.sockets.add(socket);
    // A silent server never answers the goodbye either.
    socket.once("finish", () => setTimeout(() => socket.destroy(), CLOSE_MS).unref());
    return socket.once("close", () => this.sockets.delete(socket));
  }

  private async connect(): Promise<PoolClient> {
    for (;;) {
      const client = await this.pool.connect();
      if (this.trusted.has(client)) return client;
      this.discard(client);
    }
  }

  private discard(client: PoolClient): void {
    client.release(true);
    client.connection.stream.destroy();
  }

  private explain(error: unknown): unknown {
    if (!(error instanceof this.pg.DatabaseError)) return new Unavailable("The hub's database does not answer.", error);
    const code = `${errorCode(error)}`;
    if (code === "53100") return new DiskFull("database", error);
    if (code === "22P05")
      return invalid("The hub's database is not in UTF-8, and cannot hold a character of this text.");
    return OUTAGES.test(code) ? new Unavailable("The hub's database cannot do this now.", error) : error;
  }
}
