import { Piscina } from "piscina";
import { HubError } from "../../client/hub-error.js";
import { errorCode } from "../../support/files.js";
import { inPackage } from "../package-path.js";
import type { JOBS } from "./jobs.js";
import type { Outcome, Task } from "./worker.js";

type Jobs = typeof JOBS;

/** Runs compiles and renders off the main thread, under limits of time and memory. */
export class JobPool {
  private readonly pool = new Piscina<Task, Outcome>({
    filename: inPackage("dist/lib/hub-worker.js"),
    minThreads: 0,
    // More than one, so that a job which runs to its limit leaves room for the others.
    maxThreads: 3,
    idleTimeout: 30_000,
    execArgv: [],
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 8 },
  });

  constructor(
    private readonly limitMs: number,
    onError: (error: unknown) => void,
  ) {
    this.pool.on("error", onError);
  }

  async run<Name extends keyof Jobs>(job: Name, input: Parameters<Jobs[Name]>[0]): Promise<ReturnType<Jobs[Name]>> {
    const limitMs = Math.ceil(job === "render" ? this.limitMs / 5 : this.limitMs);
    const outcome = await this.pool.run({ job, input, limitMs }).catch((error: unknown): Outcome => {
      if (errorCode(error) === "ERR_WORKER_OUT_OF_MEMORY")
        return { refusal: "A template took too much memory, and was stopped." };
      throw error;
    });
    if ("output" in outcome) return outcome.output as ReturnType<Jobs[Name]>;
    throw new HubError("hub-invalid", outcome.refusal, { variables: outcome.variables });
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
