import { join, resolve } from "node:path";
import { AnswerCache } from "../../evaluate/tests/answer-cache.js";
import { RECORDINGS_FILE, type Recordings } from "../../evaluate/tests/recordings.js";
import { runTests } from "../../evaluate/tests/runner.js";
import type { RunnerOptions, TestCase, TestedModel, TestResult } from "../../evaluate/tests/types.js";
import { sha256Hex } from "../../support/sha256.js";
import { plural } from "../../support/wording.js";
import { CommandError, UsageError } from "../command.js";
import type { MatrixFlags } from "../flags.js";
import { warnUnsupported } from "../provider.js";
import { readRecordings } from "../recordings-file.js";
import { JOURNAL_FILE, Journal } from "./journal.js";
import { connector, matrixOf } from "./models.js";
import { progress } from "./progress.js";

export interface SessionFlags extends MatrixFlags {
  record?: boolean;
  recordings?: string;
  renderOnly?: boolean;
  against?: string;
}

/** How long Ctrl-C waits for the answers that are on their way, and so already paid for. */
const GRACE_MS = 10_000;

export function countOf(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const count = Number(text);
  if (Number.isInteger(count) && count >= 1) return count;
  throw new UsageError(`${flag} takes a whole number, 1 or more.`);
}

/** One command's runs of tests, as its flags ask. They share their answers, and Ctrl-C loses none. */
export class TestSession {
  readonly models: TestedModel[];
  readonly cache: AnswerCache;
  /** Providers are asked. Otherwise the recordings answer. */
  readonly isLive: boolean;
  private readonly options: RunnerOptions;
  private readonly journal: Journal | undefined;
  private lacksAnswers = false;

  /** `root` is the project's folder. */
  static async open(flags: SessionFlags, root: string): Promise<TestSession> {
    const path = resolve(flags.recordings ?? join(root, RECORDINGS_FILE));
    return new TestSession(flags, root, path, await readRecordings(path));
  }

  private constructor(
    flags: SessionFlags,
    root: string,
    readonly recordingsPath: string,
    readonly recordings: Recordings,
  ) {
    const { models, isLive } = matrixOf(flags, recordings);
    this.models = models;
    this.isLive = isLive && !flags.renderOnly;
    const scope = sha256Hex(JSON.stringify(flags.baseUrl ?? [])).slice(0, 12);
    this.journal = this.isLive ? new Journal(join(root, JOURNAL_FILE), scope, !flags.fresh) : undefined;
    const reuses = flags.reuse || (flags.against !== undefined && !flags.fresh);
    const reused = reuses ? [recordings.exactAnswers] : [];
    this.cache = new AnswerCache(this.journal ? [this.journal, ...reused] : [recordings]);
    this.options = {
      models,
      connect: this.isLive ? connector(flags, models) : undefined,
      cache: this.cache,
      renderOnly: flags.renderOnly,
      repeat: countOf("--repeat", flags.repeat),
      concurrency: countOf("--concurrency", flags.concurrency),
      requestsPerMinute: countOf("--rate", flags.rate),
      onUnsupported: warnUnsupported,
    };
  }

  /** Shows progress. After Ctrl-C it throws, so that no part of a run passes for the whole. */
  async run(cases: TestCase[], options: RunnerOptions = {}): Promise<TestResult[]> {
    const shown = progress();
    const windDown = new AbortController();
    const cancel = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const interrupt = (): void => {
      if (windDown.signal.aborted) {
        cancel.abort();
        return;
      }
      windDown.abort();
      shown.clear();
      if (this.isLive) process.stderr.write("Waiting for the answers that are on their way. Ctrl-C stops at once.\n");
      timer = setTimeout(() => cancel.abort(), GRACE_MS);
    };
    process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
    try {
      const signals = { signal: cancel.signal, windDown: windDown.signal };
      const results = await runTests(cases, { ...this.options, ...signals, onResult: shown.onResult, ...options });
      this.lacksAnswers ||= windDown.signal.aborted || results.some(({ isProviderFault }) => isProviderFault);
      if (!windDown.signal.aborted) return results;
      const hint = this.isLive ? "Run the same command again, and it goes on without asking twice." : undefined;
      throw new CommandError(`The run was interrupted after ${plural(results.length, "result")}.`, hint);
    } finally {
      process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
      clearTimeout(timer);
      shown.clear();
    }
  }

  /** Call it when the results are safe. Unless a provider failed, the next command then asks anew. */
  finish(): void {
    const resumed = this.journal?.resumed.size ?? 0;
    if (resumed > 0)
      process.stderr.write(`Took ${plural(resumed, "answer")} from an unfinished run. --fresh asks for all anew.\n`);
    if (!this.lacksAnswers) this.journal?.finish();
    this.lacksAnswers = false;
  }
}
