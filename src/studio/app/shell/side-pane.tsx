import type { JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { messageOf } from "../../../runtime/error.js";
import { Button } from "../components/controls.js";
import { Empty } from "../components/layout.js";
import { chosenTab, shownTabs, type Tab } from "../extensions.js";
import { Inputs } from "../preview/inputs.js";
import { Preview } from "../preview/preview.js";
import { report } from "../state/notices.js";
import { openedKey, tab } from "../state/session.js";
import { useRunShortcut } from "./shortcuts.js";

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/** A panel that fails must not take the editor, and its unsaved text, with it. */
function Content({ chosen: { Panel, hasInputs, hasPreview } }: { chosen: Tab }): JSX.Element {
  const [error, retry] = useErrorBoundary(reportError);
  if (error) {
    return (
      <Empty icon="error" title="This panel failed">
        <p>{messageOf(error)}</p>
        <Button onClick={retry}>Try again</Button>
      </Empty>
    );
  }
  return (
    <>
      {hasInputs && <Inputs key={openedKey.value} />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
      <div class="tab-body" tabIndex={0}>
        <Panel />
      </div>
      {hasPreview && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it.
        <section class="side-preview" aria-label="Preview" tabIndex={0}>
          <Preview />
          <Inputs key={openedKey.value} />
        </section>
      )}
    </>
  );
}

function run(): void {
  const runner = [chosenTab(), ...shownTabs()].find((each) => each.run);
  if (!runner) return;
  tab.value = runner.label;
  runner.run?.().catch(report);
}

export function SidePane(): JSX.Element {
  useRunShortcut(run);
  const shown = shownTabs();
  const chosen = chosenTab();
  const position = shown.indexOf(chosen);
  const move = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step) return;
    const next = (event.currentTarget as HTMLElement).children[(position + step + shown.length) % shown.length];
    (next as HTMLElement).focus();
    (next as HTMLElement).click();
  };
  return (
    <section class="side-pane" aria-label="Results">
      <div class="tabs" role="tablist" aria-label="Views" onKeyDown={move}>
        {shown.map(({ label }, index) => (
          <button
            key={label}
            type="button"
            role="tab"
            id={`tab-${index}`}
            aria-selected={index === position}
            aria-controls="tab-panel"
            tabIndex={index === position ? 0 : -1}
            onClick={() => {
              tab.value = label;
            }}
          >
            {label}
          </button>
        ))}
      </div>
      <div id="tab-panel" class="tab-panel" role="tabpanel" aria-labelledby={`tab-${position}`}>
        <Content key={chosen.label} chosen={chosen} />
      </div>
    </section>
  );
}
