import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../components/controls.js";
import { Dialog } from "../../components/layout.js";
import { type Run, runs, shownRun, type Turn } from "../../state/playground.js";
import { clearRuns, showRun } from "./conversation.js";
import { figuresOf, SCORES_NOTE, VerdictBadge } from "./figures.js";
import { describe } from "./lanes.js";
import { lastAnswerOf } from "./turns.js";

const MOST_COMPARED = 4;

const lastQuestionOf = (thread: Turn[] = []): string | undefined =>
  thread.findLast(({ role }) => role === "user")?.text;

function factsOf(thread: Turn[]): Record<string, string | undefined> {
  const answer = lastAnswerOf(thread);
  return {
    Model: answer && describe(answer.lane),
    Message: lastQuestionOf(thread),
    Answer: answer?.text,
    Reason: answer?.failure ?? answer?.result?.reason,
    ...(answer && figuresOf(answer)),
    Score: answer?.scores?.weighted?.toFixed(2),
  };
}

/** The last answer of each thread. */
function Comparison({ compared }: { compared: Run[] }): JSX.Element {
  const columns = compared.flatMap(({ number, threads }) =>
    threads.map((thread) => ({ number, answer: lastAnswerOf(thread), facts: factsOf(thread) })),
  );
  const labels = new Set(
    columns.flatMap(({ facts }) => Object.keys(facts).filter((label) => facts[label] !== undefined)),
  );
  const prompts = new Set(columns.flatMap(({ answer }) => answer?.result?.prompt ?? []));
  return (
    <>
      <table class="table comparison">
        <thead>
          <tr>
            <td />
            {columns.map(({ number, answer }, index) => (
              <th key={index} scope="col">
                Run {number} {answer && <VerdictBadge turn={answer} />}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...labels].map((label) => (
            <tr key={label}>
              <th scope="row">{label}</th>
              {columns.map(({ facts }, index) => (
                <td key={index}>{facts[label] ?? "–"}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <p class="field-note">
        {prompts.size > 1 && "These runs were sent different texts. "}
        {SCORES_NOTE}
      </p>
    </>
  );
}

export function AllRuns({ onClose }: { onClose(): void }): JSX.Element {
  const [ticked, setTicked] = useState(runs.value.slice(0, 2).map(({ number }) => number));
  const compared = runs.value.filter(({ number }) => ticked.includes(number));
  const closingAfter = (act: () => void) => (): void => {
    act();
    onClose();
  };
  return (
    <Dialog title="All runs" isWide onClose={onClose}>
      <ul class="runs">
        {runs.value.map((run) => {
          const { number, threads } = run;
          const isTicked = ticked.includes(number);
          const models = threads.map((thread) => describe(lastAnswerOf(thread)?.lane ?? {}));
          return (
            <li key={number}>
              <input
                type="checkbox"
                aria-label={`Compare run ${number}`}
                checked={isTicked}
                disabled={!isTicked && ticked.length >= MOST_COMPARED}
                onChange={() => setTicked(isTicked ? ticked.filter((other) => other !== number) : [...ticked, number])}
              />
              <button type="button" aria-current={run === shownRun.value} onClick={closingAfter(() => showRun(run))}>
                <b>Run {number}</b>
                <span class="truncate">{lastQuestionOf(threads[0])}</span>
                <span class="muted truncate push">{models.join(", ")}</span>
              </button>
            </li>
          );
        })}
      </ul>
      {compared.length > 1 && <Comparison compared={compared.toReversed()} />}
      <div class="actions">
        <Button tone="danger" onClick={closingAfter(clearRuns)}>
          Clear all runs
        </Button>
      </div>
    </Dialog>
  );
}
