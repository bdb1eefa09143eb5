import { hasFailed, type RunnerOptions } from "../../evaluate/tests/types.js";

const TERMINAL_INTERVAL_MS = 100;
/** A log keeps every line, so it gets few. */
const LOG_INTERVAL_MS = 10_000;

const duration = (ms: number): string => (ms < 90_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`);

/** Shows on standard error how far a run is. */
export function progress(): { onResult: NonNullable<RunnerOptions["onResult"]>; clear(): void } {
  const { isTTY } = process.stderr;
  const start = performance.now();
  let lastShown = start;
  let failed = 0;
  const rewrite = (text: string): void => void (isTTY && process.stderr.write(`\r\x1b[K${text}`));
  rewrite("Running the tests");
  return {
    onResult(result, { done, total }) {
      if (hasFailed(result)) failed++;
      const now = performance.now();
      if (now - lastShown < (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
      lastShown = now;
      const line = `${done} of ${total} done, ${failed} failed, about ${duration(((now - start) / done) * (total - done))} left`;
      if (isTTY) rewrite(line);
      else process.stderr.write(`${line}\n`);
    },
    clear: () => rewrite(""),
  };
}
