import { Unavailable } from "./errors.js";

/** What `work` gives, unless it takes too long: then `onLate` makes the error, and `work` is left to itself. */
export function withDeadline<T>(work: Promise<T>, limitMs: number, onLate: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(onLate()), limitMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export const busy = (what: string): Unavailable => new Unavailable(`The hub is busy: ${what}. Try again shortly.`);

export interface QueueLimits {
  /** What waits, in the plural, for messages. */
  name: string;
  /** How many run at once. */
  slots: number;
  mostWaiting: number;
  waitMs: number;
}

/** Lets a few run at once, in their order of arrival. Whoever finds it full, or waits too long, gets a 503. */
export class Queue {
  private running = 0;
  private readonly waiting = new Set<() => void>();

  constructor(private readonly limits: QueueLimits) {}

  get isIdle(): boolean {
    return this.running === 0;
  }

  /** Whoever gets in must call `leave` once. */
  async enter(): Promise<void> {
    const { name, slots, mostWaiting, waitMs } = this.limits;
    if (this.running < slots) {
      this.running++;
      return;
    }
    if (this.waiting.size >= mostWaiting) throw busy(`too many ${name} are waiting`);
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.waiting.delete(admit);
        reject(busy(`other ${name} held this one up for ${waitMs} ms`));
      }, waitMs);
      this.waiting.add(admit);
    });
  }

  leave(): void {
    const [next] = this.waiting;
    if (!next) {
      this.running--;
      return;
    }
    this.waiting.delete(next);
    next();
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    await this.enter();
    try {
      return await task();
    } finally {
      this.leave();
    }
  }
}

/** A queue for each name, which exists only while it is in use. */
export class Queues {
  private readonly queues = new Map<string, Queue>();

  constructor(private readonly limits: QueueLimits) {}

  /** Whoever gets in must call `leave` once. */
  enter(name: string): Promise<void> {
    const queue = this.queues.get(name) ?? new Queue(this.limits);
    this.queues.set(name, queue);
    return queue.enter();
  }

  leave(name: string): void {
    const queue = this.queues.get(name);
    queue?.leave();
    if (queue?.isIdle) this.queues.delete(name);
  }
}
