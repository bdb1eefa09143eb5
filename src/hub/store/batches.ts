import { HubError } from "../../client/hub-error.js";

/** Few enough rows that their values fit in one statement on either database. */
export const BATCH_ROWS = 200;
/** A batch of large rows ends once it has this much text. */
export const BATCH_CHARACTERS = 4_000_000;

export function* batchesOf<T>(items: T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH_ROWS) yield items.slice(start, start + BATCH_ROWS);
}

/** The rows that a query finds for any number of keys. Without keys, it asks nothing. */
export async function selectFor<Row>(keys: string[], query: (some: string[]) => Promise<Row[]>): Promise<Row[]> {
  const found: Row[][] = [];
  for (const some of batchesOf([...new Set(keys)])) found.push(await query(some));
  return found.flat();
}

/** Runs a task, and marks its refusal with the item that caused it. */
export async function forItem<T>(item: number | undefined, task: () => T | Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    if (error instanceof HubError && item !== undefined) Object.assign(error, { item });
    throw error;
  }
}
