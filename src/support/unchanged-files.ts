import { type Stats, statSync } from "node:fs";

/** The coarsest clock that a file system has. A second write within one of its ticks would leave a file's times alone. */
const TICK_MS = 2000;

const isSame = (a: Stats, b: Stats): boolean =>
  a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.ino === b.ino;

/**
 * Spares a program that stays open from reading a file again whose size, inode and times are as they were. As in git,
 * that is trusted only for a file that was already old when it was read.
 */
export class UnchangedFiles<Content> {
  private known = new Map<string, { stats: Stats; content: Content }>();
  private previous = this.known;

  /** Forgets the files that nobody has asked for since the last call. */
  startRound(): void {
    this.previous = this.known;
    this.known = new Map();
  }

  /** `read` gets the file's stats, unless it has none. */
  get(path: string, read: (stats: Stats | undefined) => Content): Content {
    const stats = statsOf(path);
    let entry = this.previous.get(path);
    if (!stats || !entry || !isSame(entry.stats, stats)) {
      if (!stats || Math.max(stats.ctimeMs, stats.mtimeMs) > Date.now() - TICK_MS) return read(stats);
      entry = { stats, content: read(stats) };
    }
    this.known.set(path, entry);
    return entry.content;
  }
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    // Reading the file meets the same error.
    return undefined;
  }
}
