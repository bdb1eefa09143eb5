import type { Page, Paging } from "./api.js";

/** Every item of a paged list. */
export async function allPages<T>(fetchPage: (paging: Paging) => Promise<Page<T>>): Promise<T[]> {
  const all: T[] = [];
  let cursor: string | undefined;
  do {
    const { items, next } = await fetchPage({ limit: 1000, cursor });
    all.push(...items);
    cursor = next;
  } while (cursor);
  return all;
}
