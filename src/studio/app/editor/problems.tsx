import type { JSX } from "preact";
import type { HubDiagnostic } from "../../../client/api.js";
import { Icon } from "../components/icon.js";
import { allDiagnostics, failingTests } from "../state/reviews.js";
import { item, items, itemsById, open, path, tab } from "../state/session.js";
import { focusEditor } from "./editor.js";

function Where({ file, line, column }: Pick<HubDiagnostic, "file" | "line" | "column">): JSX.Element | null {
  if (file === undefined) return null;
  const owner = [item.value, ...items.value].find((each) => each?.files.includes(file));
  const label = file === path.value && line ? `line ${line}` : [file, line].filter(Boolean).join(":");
  if (!owner) return <span>{label}</span>;
  const go = (): void => {
    open(owner, { path: file, line, column });
    focusEditor();
  };
  return (
    <button type="button" class="link" onClick={go}>
      {label}
    </button>
  );
}

export const ProblemList = ({ diagnostics }: { diagnostics: HubDiagnostic[] }): JSX.Element => (
  <ul class="problem-list">
    {diagnostics.map((diagnostic, index) => (
      <li key={index}>
        <span role="img" aria-label={diagnostic.severity}>
          <Icon name={diagnostic.severity} />
        </span>
        <div>
          <p>{diagnostic.message}</p>
          <p class="muted">{diagnostic.hint}</p>
          {diagnostic.notes.map((note, position) => (
            <p key={position} class="muted">
              {note.message} <Where {...note} />
            </p>
          ))}
          <p class="problem-place">
            <Where {...diagnostic} /> <code>{diagnostic.code}</code>
          </p>
        </div>
      </li>
    ))}
  </ul>
);

/** A fragment can break a thousand prompts at once. The line below the editor counts them all. */
const MOST_LISTED = 50;

function FailingTest({ result }: { result: (typeof failingTests.value)[number] }): JSX.Element {
  const show = (): void => {
    const owner = itemsById.value.get(result.id);
    if (owner && owner !== item.value) open(owner);
    tab.value = "Tests";
  };
  return (
    <li>
      <span role="img" aria-label="failing test">
        <Icon name="error" />
      </span>
      <div>
        <p>
          The test{" "}
          <button type="button" class="link" onClick={show}>
            {result.prompt}: {result.name}
          </button>{" "}
          fails.
        </p>
        <p class="muted">{result.failures[0]}</p>
      </div>
    </li>
  );
}

export function Problems(): JSX.Element | null {
  const diagnostics = allDiagnostics.value;
  const failing = failingTests.value;
  if (diagnostics.length + failing.length === 0) return null;
  return (
    <section class="problems" aria-label="Problems">
      {diagnostics.length > 0 && <ProblemList diagnostics={diagnostics.slice(0, MOST_LISTED)} />}
      {failing.length > 0 && (
        <ul class="problem-list">
          {failing.slice(0, MOST_LISTED).map((result) => (
            <FailingTest key={`${result.id} ${result.caseIndex}`} result={result} />
          ))}
        </ul>
      )}
    </section>
  );
}
