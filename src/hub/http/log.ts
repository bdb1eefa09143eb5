import type { Writable } from "node:stream";
import { HubError } from "../../client/hub-error.js";
import type { LogLevel } from "../settings.js";

export type Log = (level: Exclude<LogLevel, "silent">, message: string, fields?: object) => void;

const RANKS: Record<LogLevel, number> = { info: 0, warn: 1, error: 2, silent: 3 };
const FLUSH_MS = 10;
/** How many characters may wait for a collector that has stalled. */
const MOST_UNREAD = 8_000_000;

/** A `HubError` is a state that the hub knows, such as a full disk, so its stack would add nothing. */
function textOf(error: unknown): string {
  if (error instanceof HubError) return error.message;
  return error instanceof Error ? (error.stack ?? error.message) : String(error);
}

/** An error's own fields are left out: a driver's may hold the settings of its connection. */
export const describeError = (error: unknown): string =>
  textOf(error)
    .replace(/(:\/\/)[^\s/]*@/g, "$1")
    .replace(/(X-Amz-(?:Credential|Signature|Security-Token)=)[^&\s]*/gi, "$1");

/** Gives the time as text. Writing it out is slow, and many lines fall in one millisecond. */
function createClock(): () => string {
  let last = { ms: 0, text: "" };
  return () => {
    const ms = Date.now();
    if (ms !== last.ms) last = { ms, text: new Date(ms).toISOString() };
    return last.text;
  };
}

/** Writes one JSON object a line. Lines that come close together share a write, which costs more than a request. */
export function createLog(threshold: LogLevel, output: Writable): Log {
  const now = createClock();
  const lineOf: (...entry: Parameters<Log>) => string = (level, message, fields) =>
    `${JSON.stringify({ time: now(), level, message, ...fields })}\n`;
  let pending = "";
  let dropped = 0;
  function flush(): void {
    process.off("exit", flush);
    output.write(pending);
    pending = "";
  }
  return (level, message, fields) => {
    if (RANKS[level] < RANKS[threshold]) return;
    if (output.writableLength > MOST_UNREAD) {
      dropped++;
      return;
    }
    if (!pending) {
      setTimeout(flush, FLUSH_MS);
      process.on("exit", flush);
    }
    if (dropped > 0) pending += lineOf("error", "log lines were dropped, because nothing read them", { dropped });
    dropped = 0;
    pending += lineOf(level, message, fields);
  };
}
