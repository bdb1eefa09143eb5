import { createContext, Script } from "node:vm";
import { errorCode } from "./files.js";

// Only a script's timeout can stop synchronous code, such as a pattern that backtracks, and keep its thread.
const slot = createContext({ run: undefined });
const call = new Script("run()");

/** What `work` gives, or what `onLate` does if that takes too long. */
export function withinTime<T>(limitMs: number, work: () => T, onLate: () => T): T {
  slot.run = work;
  try {
    return call.runInContext(slot, { timeout: limitMs });
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return onLate();
    throw error;
  } finally {
    slot.run = undefined;
  }
}
