import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button } from "../../components/controls.js";
import { Icon } from "../../components/icon.js";
import { Empty } from "../../components/layout.js";
import { VariableFields, variablesNote } from "../../preview/inputs.js";
import { Pickers } from "../../preview/pickers.js";
import { RUN_SHORTCUT } from "../../shell/shortcuts.js";
import { compiled } from "../../state/compiled.js";
import { inputs, setInputs } from "../../state/inputs.js";
import { report } from "../../state/notices.js";
import { runs, shownRun } from "../../state/playground.js";
import { hasModels, openedKey, project } from "../../state/session.js";
import { SectionInputs } from "../sections/controls.js";
import { AllRuns } from "./all-runs.js";
import { awaited, obstacle, send, showRun, stop, waitsForTools } from "./conversation.js";
import { LaneRows } from "./lane-rows.js";
import { OptimiseDialog } from "./optimise.js";
import { SaveTestDialog, testDocument } from "./save-test.js";
import { Thread } from "./thread.js";

/** The form folds away when a conversation starts, so that the answer gets the pane. It opens when it needs attention. */
function Head(): JSX.Element {
  const [dialog, setDialog] = useState<"optimise" | "test" | "runs">();
  const note = variablesNote();
  const hasRun = !!shownRun.value;
  const [isOpen, setOpen] = useState(!hasRun || note !== "");
  useEffect(() => setOpen(!hasRun || note !== ""), [hasRun]);
  useEffect(() => void (note && setOpen(true)), [note]);
  const document = testDocument();
  const onClose = (): void => setDialog(undefined);
  return (
    <>
      <div class="chat-head">
        <button type="button" class="fold" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name="chevron" />
          Inputs
          <span class="group-note">{note}</span>
        </button>
        <span class="push" />
        {hasRun && (
          <Button tone="quiet" onClick={() => showRun()}>
            Start over
          </Button>
        )}
        {runs.value.length > 0 && (
          <Button tone="quiet" onClick={() => setDialog("runs")}>
            Runs ({runs.value.length})
          </Button>
        )}
        {document && !hasRun && (
          <Button tone="quiet" onClick={() => setDialog("test")}>
            Save as test…
          </Button>
        )}
        {document && (
          <Button tone="quiet" onClick={() => setDialog("optimise")}>
            Optimise…
          </Button>
        )}
      </div>
      {isOpen && (
        <div class="inputs panel">
          <Pickers hasModel={!hasModels.value} />
          <VariableFields />
          <SectionInputs />
        </div>
      )}
      {dialog === "runs" && <AllRuns onClose={onClose} />}
      {dialog === "optimise" && document && <OptimiseDialog document={document} onClose={onClose} />}
      {dialog === "test" && document && <SaveTestDialog document={document} onClose={onClose} />}
    </>
  );
}

function Conversation(): JSX.Element {
  const run = shownRun.value;
  if (!hasModels.value) {
    return (
      <Empty icon="play" title="A hub has no models">
        <p>
          To ask one, run <code>promptpack studio --hub {location.origin}</code> on your own machine, where your keys
          are.
        </p>
      </Empty>
    );
  }
  if (!run) {
    return (
      <Empty title="Talk to the prompt">
        <p>Send a message, or run the prompt alone. Add a column to compare models or versions.</p>
        {project.value?.providers.every((name) => name === "ollama" || name === "mock") && (
          <p>
            To ask a hosted model, set a key such as <code>OPENAI_API_KEY</code> before the studio starts. The provider{" "}
            <code>mock</code> needs no model.
          </p>
        )}
      </Empty>
    );
  }
  return (
    <>
      {run.threads.map((thread, index) => (
        <Thread key={`${run.number} ${index}`} thread={thread} index={index} hasTitle={run.threads.length > 1} />
      ))}
    </>
  );
}

function Composer(): JSX.Element {
  const { input } = inputs.value;
  const isBusy = awaited.value.length > 0;
  const problem =
    obstacle.value ?? (input && waitsForTools.value ? "Give each tool call its result first." : undefined);
  const hint = shownRun.value
    ? `Follow up, or press ${RUN_SHORTCUT} to ask again`
    : `Your message. ${RUN_SHORTCUT} runs.`;
  return (
    <div class="composer">
      <textarea
        aria-label="The user's message"
        placeholder={hasModels.value ? hint : "The user's message, for a test"}
        value={input}
        onInput={(event) => setInputs({ input: event.currentTarget.value })}
      />
      {hasModels.value && (
        <>
          <LaneRows>
            <Button
              tone={isBusy ? undefined : "primary"}
              icon={isBusy ? "close" : "play"}
              title={isBusy ? undefined : RUN_SHORTCUT}
              disabled={!isBusy && (!!problem || !compiled.value)}
              onClick={isBusy ? stop : () => send().catch(report)}
            >
              {isBusy ? "Stop" : "Run"}
            </Button>
          </LaneRows>
          {problem && (
            <p class="field-note error-text" role="status">
              {problem}
            </p>
          )}
        </>
      )}
    </div>
  );
}

export const Generate = (): JSX.Element => (
  <div class="chat">
    <Head key={openedKey.value} />
    {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
    <section class="conversation" aria-label="Conversation" tabIndex={0}>
      <Conversation />
    </section>
    <Composer />
  </div>
);
