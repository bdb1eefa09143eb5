import { type Engine, MOST_SNAPSHOTS, queriesOver } from "../database/engine.js";
import { busy } from "../waiting.js";
import type { Database } from "./tables.js";

/** How long a snapshot waits for a reader that has stopped reading. */
const IDLE_MS = 300_000;

/** The database as it was at one moment. */
export interface Snapshot {
  db: Database;
  epoch: number;
  isOpen: boolean;
  /** Says that its reader is still there. */
  touch(): void;
  close(): Promise<void>;
}

/** An export between two of its pages. */
export interface Parked<State = unknown> {
  snapshot: Snapshot;
  /** The cursor that it gave for its next page. */
  cursor: string;
  state: State;
}

/** The snapshots of the exports under way on this server. */
export class Snapshots {
  private readonly open = new Set<Snapshot>();
  private opening = 0;
  /** The one that has waited longest is first. */
  private readonly parked = new Map<Snapshot, Parked>();

  constructor(private readonly engine: Engine) {}

  async take(): Promise<Snapshot> {
    if (this.open.size + this.opening >= MOST_SNAPSHOTS) {
      // Whoever reads in pages never says that it has given up.
      const [oldest] = this.parked.values();
      if (!oldest) throw busy("too many exports are under way");
      void oldest.snapshot.close();
    }
    this.opening++;
    const transaction = await this.engine.begin("snapshot").finally(() => this.opening--);
    const timer = setTimeout(() => snapshot.close(), IDLE_MS).unref();
    const snapshot: Snapshot = {
      db: queriesOver(this.engine, transaction),
      epoch: 0,
      isOpen: true,
      touch: () => void (snapshot.isOpen && timer.refresh()),
      close: () => {
        snapshot.isOpen = false;
        clearTimeout(timer);
        this.open.delete(snapshot);
        this.parked.delete(snapshot);
        return transaction.rollback();
      },
    };
    this.open.add(snapshot);
    try {
      // The first read fixes the moment.
      snapshot.epoch = (await snapshot.db.selectFrom("pp_state").select("epoch").executeTakeFirstOrThrow()).epoch;
    } catch (error) {
      await snapshot.close();
      throw error;
    }
    return snapshot;
  }

  park(parked: Parked): void {
    if (parked.snapshot.isOpen) this.parked.set(parked.snapshot, parked);
  }

  /** The export that gave this cursor, or else any other of that moment. */
  unpark<State>(epoch: number, cursor: string): Parked<State> | undefined {
    const fitting = [...this.parked.values()].filter(({ snapshot }) => snapshot.epoch === epoch);
    const found = fitting.find((parked) => parked.cursor === cursor) ?? fitting[0];
    if (found) this.parked.delete(found.snapshot);
    return found as Parked<State> | undefined;
  }

  async close(): Promise<void> {
    await Promise.all([...this.open].map((snapshot) => snapshot.close()));
  }
}
