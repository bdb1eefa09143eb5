import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Field, Select } from "../../components/controls.js";
import { Dialog, Empty } from "../../components/layout.js";
import { HubWorkspace } from "../../hub-workspace.js";
import { answer, compiled, subject } from "../../state/compiled.js";
import { inputs, model, promptState, route, seed, setInputs } from "../../state/inputs.js";
import { report } from "../../state/notices.js";
import { project, workspace } from "../../state/session.js";
import { promptDocument } from "../prompt-text.js";
import { OptimiseDialog } from "./optimise.js";
import { Comparison, doneOf, duration, modelOf, RunView, VerdictBadge } from "./run-view.js";
import { clearRuns, type Run, runs, startRun } from "./runs.js";
import { SaveTestDialog } from "./save-test.js";

const MOST_COMPARED = 4;

const chosenProvider = signal<string>();
const chosenRun = signal<Run>();

function History({ shown }: { shown: Run }): JSX.Element {
  const [ticked, setTicked] = useState<Run[]>();
  const [isOpen, setOpen] = useState(false);
  const compared = runs.value.filter((run, index) => ticked?.includes(run) ?? index < 2);
  return (
    <section class="stack runs" aria-label="All runs">
      <div class="row">
        <h3>All runs</h3>
        <span class="push" />
        <Button tone="quiet" onClick={clearRuns}>
          Clear
        </Button>
        <Button icon="columns" disabled={compared.length < 2} onClick={() => setOpen(true)}>
          Compare
        </Button>
      </div>
      <ul>
        {runs.value.map((run) => {
          const done = doneOf(run);
          const isTicked = compared.includes(run);
          return (
            <li key={run.number}>
              <input
                type="checkbox"
                aria-label={`Compare run ${run.number}`}
                checked={isTicked}
                disabled={!isTicked && compared.length >= MOST_COMPARED}
                onChange={() => setTicked(isTicked ? compared.filter((other) => other !== run) : [...compared, run])}
              />
              <button type="button" aria-current={run === shown} onClick={() => (chosenRun.value = run)}>
                <b>Run {run.number}</b>
                <span class="muted truncate">{modelOf(run)}</span>
                <span class="muted push">{duration(done?.result.timing?.total_ms)}</span>
                <VerdictBadge run={run} />
              </button>
            </li>
          );
        })}
      </ul>
      {isOpen && (
        <Dialog title="Compare runs" isWide onClose={() => setOpen(false)}>
          <Comparison runs={compared.toReversed()} />
        </Dialog>
      )}
    </section>
  );
}

/** They change only the text, so they need no model. */
function TextTools(): JSX.Element | null {
  const [dialog, setDialog] = useState<"optimise" | "test">();
  const document = promptDocument();
  if (!document || document.home.isReadOnly?.(document.path)) return null;
  const props = { document, onClose: () => setDialog(undefined) };
  return (
    <div class="row push">
      <Button onClick={() => setDialog("optimise")}>Optimise…</Button>
      <Button onClick={() => setDialog("test")}>Save as test…</Button>
      {dialog === "optimise" && <OptimiseDialog {...props} />}
      {dialog === "test" && <SaveTestDialog {...props} />}
    </div>
  );
}

const Message = ({ onSend }: { onSend?(): void }): JSX.Element => (
  <Field label="The user's message">
    {(control) => (
      <textarea
        {...control}
        class="user-message"
        placeholder={onSend && "Optional. Ctrl+Enter sends it."}
        value={inputs.value.input}
        onInput={(event) => setInputs({ input: event.currentTarget.value })}
        onKeyDown={(event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && onSend?.()}
      />
    )}
  </Field>
);

const WithoutModels = (): JSX.Element => (
  <div class="panel">
    <Message />
    <TextTools />
    <Empty icon="play" title="A hub has no models">
      <p>
        To ask one, open the prompt in a project with <code>promptpack studio</code>. The keys then stay on your
        machine.
      </p>
    </Empty>
  </div>
);

function WithModels({ providers }: { providers: string[] }): JSX.Element {
  const settings = compiled.value?.hydrator.settings({ route: route.value });
  const provider =
    [chosenProvider.value, project.value?.provider, settings?.provider, ...providers].find((name) =>
      providers.includes(name ?? ""),
    ) ?? "";
  const running = runs.value.find(({ outcome }) => outcome.value.status === "running");
  const shown = runs.value.find((run) => run === chosenRun.value) ?? runs.value[0];
  const modelName = model.value ?? settings?.model;
  const isBroken = answer.value?.isStale === true;
  const send = (): void => {
    if (!subject.value || !compiled.value || running || isBroken) return;
    const choices = { state: promptState.value, route: route.value, seed: seed.value };
    const input = inputs.value.input || undefined;
    try {
      const request = { ...subject.value, ...choices, provider, model: model.value, input };
      chosenRun.value = startRun(request, compiled.value.hydrator);
    } catch (error) {
      report(error);
    }
  };
  return (
    <div class="panel">
      <div class="provider">
        <Field label="Provider">
          {(control) => (
            <Select
              {...control}
              value={provider}
              options={providers}
              onChange={(name) => (chosenProvider.value = name)}
            />
          )}
        </Field>
        <p class="field-note truncate">{modelName ? `Asks ${modelName}` : "No model is chosen above"}</p>
      </div>
      <Message onSend={send} />
      <div class="row">
        <Button
          tone={running ? undefined : "primary"}
          icon={running ? "close" : "play"}
          disabled={(isBroken || !compiled.value) && !running}
          onClick={running ? () => running.stop() : send}
        >
          {running ? "Stop" : "Generate"}
        </Button>
        <TextTools />
      </div>
      {isBroken && <p class="field-note error-text">Mend the prompt's errors before you send it.</p>}
      {shown ? (
        <RunView run={shown} />
      ) : (
        <Empty icon="play" title="No runs yet">
          <p>
            The answer streams in here, and the prompt's output policy and validators judge it. Set{" "}
            <code>OPENAI_API_KEY</code> or <code>ANTHROPIC_API_KEY</code> before the studio starts to ask those. The
            provider <code>mock</code> needs no model.
          </p>
        </Empty>
      )}
      {shown && runs.value.length > 1 && <History key={subject.value?.id} shown={shown} />}
    </div>
  );
}

export const Generate = (): JSX.Element =>
  project.value && !(workspace.value instanceof HubWorkspace) ? (
    <WithModels providers={project.value.providers} />
  ) : (
    <WithoutModels />
  );
