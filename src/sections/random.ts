/** Gives a whole number from 0 up to, and not including, `bound`. */
export type Draw = (bound: number) => number;

/** FNV-1a over UTF-16 units. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return value;
}

/**
 * Mulberry32, started from the seed and the name of what is being picked. So one pick never shifts another, and a
 * seed keeps its picks when an unrelated section is edited. Stored seeds depend on every bit of this: never change it.
 */
export function generator(seed: number, subject: string): Draw {
  let state = hash(`${seed}/${subject}`);
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
}

/** The first `count` of a Fisher-Yates shuffle. */
export function sample<T>(items: readonly T[], count: number, draw: Draw): T[] {
  const pool = [...items];
  for (let index = 0; index < Math.min(count, pool.length); index++) {
    const other = index + draw(pool.length - index);
    [pool[index], pool[other]] = [pool[other] as T, pool[index] as T];
  }
  return pool.slice(0, count);
}
