import { signal } from "@preact/signals";
import type { RetryWait } from "../../../../engine/providers/retries.js";
import { PromptEvaluator } from "../../../../evaluate/score/evaluator.js";
import { messageOf } from "../../../../runtime/error.js";
import type { Generation } from "../../../api.js";
import { stream } from "../../api.js";
import type { AnswerTurn, Lane } from "../../state/playground.js";

/** One answer on its way. It goes on while another tab or item is open. */
export class Asking {
  readonly text = signal("");
  readonly retry = signal<RetryWait | undefined>(undefined);
  private readonly controller = new AbortController();

  constructor(
    /** The item's `openedKey`. */
    readonly key: string,
    readonly runNumber: number,
    readonly threadIndex: number,
  ) {}

  stop(): void {
    this.controller.abort();
  }

  /** `question` is what the answer is scored against. A failure becomes part of the turn. */
  async answer(request: Promise<Generation>, lane: Lane, question: () => string): Promise<AnswerTurn> {
    const warnings: string[] = [];
    const turn = (fields: Pick<AnswerTurn, "status"> & Partial<AnswerTurn>): AnswerTurn => ({
      role: "assistant",
      text: this.text.value,
      lane,
      warnings,
      ...fields,
    });
    let ending = turn({ status: "failed", failure: "The answer broke off before its end." });
    try {
      for await (const event of stream("generate", await request, this.controller.signal)) {
        this.retry.value = "retry" in event ? event.retry : undefined;
        if ("delta" in event) this.text.value += event.delta;
        else if ("warning" in event) warnings.push(event.warning);
        else if ("failure" in event) ending = turn({ status: "failed", failure: event.failure.detail });
        else if ("result" in event) {
          const { text, message, messages: _rounds, ...result } = event.result;
          const { scores, weightedScore } = new PromptEvaluator().evaluate(question(), text);
          ending = turn({
            status: "done",
            text,
            result,
            // A validator may refuse the input, and then no model has spoken.
            message: result.attempts > 0 ? message : undefined,
            lane: { ...lane, model: result.model ?? lane.model },
            scores: text ? { ...scores, weighted: weightedScore } : undefined,
          });
        }
      }
      return { ...ending, text: ending.result ? ending.text : this.text.value };
    } catch (error) {
      return this.controller.signal.aborted
        ? turn({ status: "stopped" })
        : turn({ status: "failed", failure: messageOf(error) });
    }
  }
}
