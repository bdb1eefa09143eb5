import { computed, signal } from "@preact/signals";
import type { Hydrator } from "../../../../engine/hydrator.js";
import type { GenerationResult } from "../../../../engine/types.js";
import { type EvaluationResult, PromptEvaluator } from "../../../../evaluate/score/evaluator.js";
import { messageOf } from "../../../../runtime/error.js";
import type { Generation } from "../../../api.js";
import { stream } from "../../api.js";
import { subject } from "../../state/compiled.js";

export type Outcome =
  | { status: "running" | "stopped" }
  | { status: "failed"; failure: string }
  | { status: "done"; result: Omit<GenerationResult, "raw">; evaluation: EvaluationResult };

/** One request to a model. It goes on while another tab or item is open. */
export class Run {
  readonly text = signal("");
  readonly outcome = signal<Outcome>({ status: "running" });
  private readonly controller = new AbortController();

  constructor(
    readonly number: number,
    readonly request: Generation,
    /** What the answer is scored against. */
    private readonly asked: string,
  ) {}

  stop(): void {
    this.controller.abort();
  }

  async start(): Promise<void> {
    try {
      this.outcome.value = await this.follow();
    } catch (error) {
      this.outcome.value = this.controller.signal.aborted
        ? { status: "stopped" }
        : { status: "failed", failure: messageOf(error) };
    }
  }

  private async follow(): Promise<Outcome> {
    let outcome: Outcome = { status: "failed", failure: "The answer broke off before its end." };
    for await (const event of stream("generate", this.request, this.controller.signal)) {
      if ("delta" in event) this.text.value += event.delta;
      else if ("failure" in event) outcome = { status: "failed", failure: event.failure.detail };
      else {
        const { result } = event;
        this.text.value = result.text;
        const evaluation = new PromptEvaluator().evaluate(this.asked, result.text);
        outcome = { status: "done", result, evaluation };
      }
    }
    return outcome;
  }
}

const all = signal<Run[]>([]);

/** Those of the open item, newest first. They last as long as the page. */
export const runs = computed(() => all.value.filter(({ request }) => request.id === subject.value?.id));

export function startRun(request: Generation, hydrator: Hydrator): Run {
  // As in a prompt test, so that a score here is the one that `min_score` sees.
  const text = hydrator.hydrate(request.state, request);
  const asked = request.input === undefined ? text : `${text}\n\n${request.input}`;
  const run = new Run((runs.value[0]?.number ?? 0) + 1, request, asked);
  all.value = [run, ...all.value];
  void run.start();
  return run;
}

export function clearRuns(): void {
  for (const run of runs.value) run.stop();
  all.value = all.value.filter((run) => !runs.value.includes(run));
}
