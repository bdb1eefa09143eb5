import type { JSX } from "preact";
import type { RetryWait } from "../../../../engine/providers/retries.js";
import { costOf } from "../../../../evaluate/tests/cost.js";
import { Badge, Notice } from "../../components/layout.js";
import { number } from "../../components/words.js";
import type { AnswerTurn } from "../../state/playground.js";
import { pricesOf } from "./lanes.js";

export const SCORES_NOTE = "Scores measure form, not truth: a wrong answer can score well.";

export const duration = (ms: number | undefined): string | undefined =>
  ms === undefined ? undefined : ms < 1000 ? `${Math.round(ms)}\u00a0ms` : `${(ms / 1000).toFixed(1)}\u00a0s`;

export const dollars = (cost: number | undefined): string | undefined =>
  cost === undefined
    ? undefined
    : `$${cost.toLocaleString("en", cost < 1 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 2 })}`;

/** Each is absent if the provider or the user has not said. */
export const figuresOf = ({ result, lane }: AnswerTurn) => ({
  Tokens: result?.usage && `${number(result.usage.prompt_tokens)} in, ${number(result.usage.completion_tokens)} out`,
  Cost: dollars(costOf(result?.usage, pricesOf(lane.model))),
  Time: duration(result?.timing?.total_ms),
  "First token": duration(result?.timing?.first_token_ms),
});

export function VerdictBadge({ turn: { status, result } }: { turn: AnswerTurn }): JSX.Element {
  if (status === "failed") return <Badge tone="error">Failed</Badge>;
  if (!result) return <Badge>{status === "edited" ? "Written" : "Stopped"}</Badge>;
  return result.accepted ? <Badge tone="success">Accepted</Badge> : <Badge tone="error">Rejected</Badge>;
}

export const RetryNotice = ({ retry: { attempt, waitMs, status } }: { retry: RetryWait }): JSX.Element => (
  <Notice tone="warning">
    {status === undefined ? "The connection broke." : `The provider answered ${status}.`} Waiting {duration(waitMs)} to
    retry (try {attempt}).
  </Notice>
);
