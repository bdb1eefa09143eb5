import { Unavailable } from "../errors.js";
import { busy } from "../waiting.js";

/** More than a key may use, so that its runaway jobs always leave room for the others. */
export const WORKERS = 3;
const WAIT_MS = 50_000;
/** For this long after a job of its ran to the limit, a key has the smaller share. */
const PENALTY_MS = 60_000;

const USUAL_SHARE = { workers: WORKERS - 1, waiting: 1000 };
const SMALL_SHARE = { workers: 1, waiting: 20 };

/** One key's jobs. */
interface Line {
  running: number;
  waiting: Set<() => void>;
}

/** Shares the workers between keys. The next job is that of the key which uses fewest, and keys take turns. */
export class Scheduler {
  running = 0;
  /** In the order of their next turns. */
  private readonly lines = new Map<string, Line>();
  private readonly penalties = new Map<string, NodeJS.Timeout>();

  /** Runs `task` in the key's turn, unless `signal` says first that nobody waits for it any more. */
  async run<T>(owner: string, signal: AbortSignal | undefined, task: () => Promise<T>): Promise<T> {
    const line = this.lines.get(owner) ?? { running: 0, waiting: new Set() };
    if (line.waiting.size >= this.shareOf(owner).waiting) throw busy("too many jobs of this key are waiting");
    if (signal?.aborted) throw new Abandoned();
    this.lines.set(owner, line);
    await this.turnIn(line, signal);
    try {
      return await task();
    } finally {
      line.running--;
      this.running--;
      this.dispatch();
    }
  }

  penalise(owner: string): void {
    clearTimeout(this.penalties.get(owner));
    this.penalties.set(owner, setTimeout(() => this.penalties.delete(owner), PENALTY_MS).unref());
  }

  private shareOf(owner: string): typeof USUAL_SHARE {
    return this.penalties.has(owner) ? SMALL_SHARE : USUAL_SHARE;
  }

  private turnIn(line: Line, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const stopWaiting = (error?: Error): void => {
        line.waiting.delete(start);
        clearTimeout(timer);
        signal?.removeEventListener("abort", abandon);
        if (error) reject(error);
        else resolve();
      };
      const start = (): void => stopWaiting();
      const abandon = (): void => stopWaiting(new Abandoned());
      const timer = setTimeout(() => stopWaiting(busy(`no worker was free for ${WAIT_MS} ms`)), WAIT_MS);
      signal?.addEventListener("abort", abandon);
      line.waiting.add(start);
      this.dispatch();
    });
  }

  private dispatch(): void {
    while (this.running < WORKERS) {
      const next = this.nextLine();
      if (!next) return;
      const [owner, line] = next;
      this.lines.delete(owner);
      this.lines.set(owner, line);
      line.running++;
      this.running++;
      const [start] = line.waiting;
      start?.();
    }
  }

  private nextLine(): [owner: string, line: Line] | undefined {
    // However many keys are penalised, they leave a worker to the others.
    let penalised = 0;
    for (const owner of this.penalties.keys()) penalised += this.lines.get(owner)?.running ?? 0;
    let best: [owner: string, line: Line] | undefined;
    for (const [owner, line] of this.lines) {
      if (line.running === 0 && line.waiting.size === 0) this.lines.delete(owner);
      if (line.waiting.size === 0 || line.running >= this.shareOf(owner).workers) continue;
      if (this.penalties.has(owner) && penalised >= WORKERS - 1) continue;
      if (!best || line.running < best[1].running) best = [owner, line];
    }
    return best;
  }
}

export class Abandoned extends Unavailable {
  constructor() {
    super("The caller hung up, so its job was dropped.");
  }
}
