import { HubError } from "../../client/hub-error.js";
import type { LogLevel } from "../settings.js";

export type Log = (level: Exclude<LogLevel, "silent">, message: string, fields?: object) => void;

const RANKS: Record<LogLevel, number> = { info: 0, warn: 1, error: 2, silent: 3 };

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

/** Writes one JSON object a line. The lines of one turn of the event loop share a write, which costs more than a request. */
export function createLog(threshold: LogLevel, write: (lines: string) => void): Log {
  let pending = "";
  const flush = (): void => {
    write(pending);
    pending = "";
  };
  return (level, message, fields) => {
    if (RANKS[level] < RANKS[threshold]) return;
    if (!pending) setImmediate(flush);
    pending += `${JSON.stringify({ time: new Date().toISOString(), level, message, ...fields })}\n`;
  };
}
