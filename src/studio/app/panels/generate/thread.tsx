import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { ToolCall } from "../../../../engine/providers/provider.js";
import { print } from "../../../../runtime/values.js";
import { Button, CopyButton, IconButton } from "../../components/controls.js";
import { Icon } from "../../components/icon.js";
import { Badge, Group, Notice } from "../../components/layout.js";
import { report } from "../../state/notices.js";
import type { AnswerTurn, Turn } from "../../state/playground.js";
import { AnswerText } from "./answer-text.js";
import type { Asking } from "./asking.js";
import { askAgain, awaited, editTurn, giveResult } from "./conversation.js";
import { figuresOf, RetryNotice, SCORES_NOTE, VerdictBadge } from "./figures.js";
import { describe } from "./lanes.js";
import { saveConversation, testDocument } from "./save-test.js";
import { TurnForm, unsentAt } from "./turn-form.js";
import { lastAnswerOf, openCallsOf } from "./turns.js";

const Call = ({ call }: { call: ToolCall }): JSX.Element => (
  <p class="tool-call">
    <Icon name="tool" />
    <code>{`${call.name}(${print(call.arguments)})`}</code>
  </p>
);

function Verdicts({ result }: Required<Pick<AnswerTurn, "result">>): JSX.Element {
  const { reason, verdicts, finishReason } = result;
  return (
    <>
      {reason && <Notice tone="error">Rejected: {reason}</Notice>}
      {!reason && finishReason === "length" && <Notice tone="warning">The token limit cut the answer short.</Notice>}
      {verdicts
        .filter((verdict) => !verdict.ok && verdict.reason !== reason)
        .map(({ type, rejects, reason: why }, index) => (
          <Notice key={index} tone={rejects ? "error" : "warning"}>
            {why ?? type}
          </Notice>
        ))}
    </>
  );
}

function Details({ turn }: { turn: AnswerTurn }): JSX.Element {
  const { Tokens, Cost, Time, "First token": firstToken } = figuresOf(turn);
  const passed = turn.result?.verdicts.filter(({ ok }) => ok).map(({ type }) => type) ?? [];
  return (
    <Group title={[Tokens, Cost, Time].filter(Boolean).join(" · ") || "Details"} isClosed>
      {firstToken && <p>The first token came after {firstToken}.</p>}
      {Tokens && !Cost && <p>Give the model's price in its settings to see the cost.</p>}
      {passed.length > 0 && <p>Passed: {passed.join(", ")}</p>}
      {turn.scores && (
        <>
          <dl class="scores">
            {Object.entries(turn.scores).map(([name, score]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>
                  <progress aria-label={name} value={score} />
                  {score.toFixed(2)}
                </dd>
              </div>
            ))}
          </dl>
          <p class="field-note">{SCORES_NOTE}</p>
        </>
      )}
      <h3>What was sent</h3>
      <pre class="code">{turn.result?.prompt}</pre>
    </Group>
  );
}

const Head = ({ title, children }: { title: string; children: ComponentChildren }): JSX.Element => (
  <div class="turn-head">
    <span class="turn-title" title={title}>
      {title}
    </span>
    {children}
  </div>
);

const Arriving = ({ title, asking }: { title: string; asking: Asking }): JSX.Element => (
  <li class="turn assistant" aria-busy="true">
    <Head title={title}>
      <Badge>{asking.text.value ? "Writing…" : "Waiting…"}</Badge>
    </Head>
    {asking.retry.value && <RetryNotice retry={asking.retry.value} />}
    {asking.text.value && <AnswerText text={asking.text.value} />}
  </li>
);

/** An answer names who gave it, unless its column's title does. */
function titleOf(turn: Turn, columnTitle: string | undefined): string {
  if (turn.role !== "assistant") return turn.role === "user" ? "You" : `Result of ${turn.name}`;
  const asked = describe(turn.lane);
  return asked === "" || asked === columnTitle ? "Answer" : asked;
}

interface TurnProps {
  turn: Turn;
  title: string;
  index: number;
  position: number;
}

function TurnView({ turn, title, index, position }: TurnProps): JSX.Element {
  const edited = unsentAt(index, `turn ${position}`);
  const [isRaw, setRaw] = useState(false);
  const isBusy = awaited.value.length > 0;
  const answer = turn.role === "assistant" ? turn : undefined;
  return (
    <li class={`turn ${turn.role}`}>
      <Head title={title}>
        {answer && (
          <span role="status">
            <VerdictBadge turn={answer} />
          </span>
        )}
        <span class="turn-tools">
          {answer?.text && (
            <>
              <Button tone="quiet" aria-pressed={isRaw} onClick={() => setRaw(!isRaw)}>
                Raw
              </Button>
              <CopyButton text={turn.text} label="Copy the answer" isIcon />
            </>
          )}
          <IconButton icon="edit" label="Edit" disabled={isBusy} onClick={() => edited.set(edited.text ?? turn.text)} />
          {answer && (
            <IconButton icon="again" label="Ask again" disabled={isBusy} onClick={() => askAgain(index, position)} />
          )}
        </span>
      </Head>
      {edited.text !== undefined ? (
        <TurnForm
          label="The edited turn"
          action={answer ? "Go on from here" : "Run from here"}
          unsent={edited}
          onSubmit={(text) => !isBusy && editTurn(index, position, text)}
          canCancel
        />
      ) : (
        turn.text && <AnswerText text={turn.text} isRaw={isRaw || !answer} />
      )}
      {answer?.result?.toolCalls.map((call) => (
        <Call key={call.id} call={call} />
      ))}
      {answer?.failure && <Notice tone="error">{answer.failure}</Notice>}
      {answer?.warnings?.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {answer?.result && <Verdicts result={answer.result} />}
      {answer?.result && <Details turn={answer} />}
    </li>
  );
}

/** One column of the shown run. */
export function Thread({ thread, index, hasTitle }: { thread: Turn[]; index: number; hasTitle: boolean }): JSX.Element {
  const asking = awaited.value.find(({ threadIndex }) => threadIndex === index);
  const document = testDocument();
  const title = hasTitle ? describe(lastAnswerOf(thread)?.lane ?? {}) : undefined;
  const last = lastAnswerOf(thread);
  // An answer that failed or was stopped leaves a test nothing to expect.
  const isAnswered = last?.status === "done" || last?.status === "edited";
  const hasManyCalls = (last?.result?.toolCalls.length ?? 0) > 1;
  return (
    <section class="thread" aria-label={`Column ${index + 1}`}>
      <div class="thread-content">
        {title && <h3 class="thread-title">{title}</h3>}
        <ol>
          {thread.map((turn, position) =>
            asking && turn.role === "assistant" && position === thread.length - 1 ? (
              <Arriving key={position} title={titleOf(turn, title)} asking={asking} />
            ) : (
              <TurnView key={position} turn={turn} title={titleOf(turn, title)} index={index} position={position} />
            ),
          )}
          {openCallsOf(thread).map((call) => (
            <li key={`call ${call.id}`} class="turn tool">
              <TurnForm
                label={`Result of ${call.name}`}
                hint={hasManyCalls && <code>{print(call.arguments)}</code>}
                unsent={unsentAt(index, `call ${call.id}`)}
                action="Send the result"
                onSubmit={(text) => giveResult(index, call, text)}
              />
            </li>
          ))}
        </ol>
        {document && isAnswered && !asking && (
          <Button tone="quiet" icon="check" onClick={() => saveConversation(document, thread).catch(report)}>
            Make this a test
          </Button>
        )}
      </div>
    </section>
  );
}
