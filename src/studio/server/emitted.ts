import { PassThrough } from "node:stream";

/** What `work` emits, as it comes. If `work` throws, so does this, after the events before that. */
export async function* emitted<Event>(work: (emit: (event: Event) => void) => Promise<void>): AsyncGenerator<Event> {
  const events = new PassThrough({ objectMode: true });
  const outcome = Promise.allSettled([work((event) => events.write(event))]).finally(() => events.end());
  yield* events;
  const [settled] = await outcome;
  if (settled.status === "rejected") throw settled.reason;
}
