import { Piscina } from "piscina";
import { HubError } from "../../client/hub-error.js";
import { errorCode } from "../../support/files.js";
import { Unavailable } from "../errors.js";
import { inPackage } from "../package-path.js";
import type { JOBS } from "./jobs.js";
import { Scheduler, WORKERS } from "./scheduler.js";
import type { Outcome, Task } from "./worker.js";

type Job = keyof typeof JOBS;

/** The workers, as one caller uses them. */
export interface Jobs {
  run<Name extends Job>(job: Name, input: Parameters<(typeof JOBS)[Name]>[0]): Promise<ReturnType<(typeof JOBS)[Name]>>;
}

/** A job that takes longer may be a runaway. */
const SLOW_MS = 500;

/** Runs compiles and renders off the main thread, under limits of time and memory. */
export class JobPool {
  private readonly scheduler = new Scheduler();
  private readonly pool = new Piscina<Task, Outcome>({
    filename: inPackage("dist/lib/hub-worker.js"),
    minThreads: 0,
    maxThreads: WORKERS,
    idleTimeout: 30_000,
    execArgv: [],
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 8 },
  });
  private isWarm = false;
  private isClosed = false;

  constructor(
    private readonly limitMs: number,
    private readonly onError: (error: unknown) => void,
  ) {
    this.pool.on("error", onError);
  }

  /** `owner` is a key's id. Once `signal` aborts, the jobs that have not started are dropped. */
  for(owner: string, signal?: AbortSignal): Jobs {
    return { run: (job, input) => this.scheduler.run(owner, signal, () => this.execute(owner, job, input)) as never };
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.pool.destroy();
  }

  private async execute(owner: string, job: Job, input: unknown): Promise<unknown> {
    if (this.isClosed) throw new Unavailable("The hub is closed.");
    const limitMs = Math.ceil(job === "render" ? this.limitMs / 5 : this.limitMs);
    // A job that waits for the first worker to start is not slow itself.
    const spare = this.isWarm ? setTimeout(() => this.readySpare(), Math.min(limitMs / 2, SLOW_MS)) : undefined;
    const outcome = await this.pool
      .run({ job, input, limitMs })
      .catch((error: unknown): Outcome => {
        if (errorCode(error) !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
        return { refusal: "A template took too much memory, and was stopped.", isRunaway: true };
      })
      .finally(() => clearTimeout(spare));
    this.isWarm = true;
    if ("output" in outcome) return outcome.output;
    if (outcome.isRunaway) this.scheduler.penalise(owner);
    throw new HubError("hub-invalid", outcome.refusal, { variables: outcome.variables });
  }

  /** While a job is slow, another worker should stand ready: starting one takes a hundred times as long as a render. */
  private readySpare(): void {
    if (this.isClosed || this.scheduler.running >= WORKERS) return;
    this.pool.run({ job: "idle", input: undefined, limitMs: this.limitMs }).catch((error: unknown) => {
      if (!this.isClosed) this.onError(error);
    });
  }
}
