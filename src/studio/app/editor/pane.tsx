import type { JSX } from "preact";
import { Button, Select } from "../components/controls.js";
import { Icon } from "../components/icon.js";
import { Notice } from "../components/layout.js";
import { counted } from "../components/words.js";
import { ItemActions } from "../list/item-actions.js";
import { shortcutLabel, useShortcut } from "../shell/shortcuts.js";
import { answer } from "../state/compiled.js";
import { currentDocument, type SourceDocument } from "../state/documents.js";
import { allDiagnostics, failingTests, isReviewPending, reviews } from "../state/reviews.js";
import { item, open, path } from "../state/session.js";
import { Conflict } from "./conflict.js";
import { Editor } from "./editor.js";
import { Problems } from "./problems.js";

function SaveState({ document }: { document: SourceDocument }): JSX.Element {
  const isDirty = document.isDirty.value;
  const isBlocked = document.conflict.value !== undefined;
  const isPending = document.home.autosaves && !document.failure.value;
  const cleanLabel = document.home.isReadOnly?.(document.path) ? "Read only" : "Saved";
  const label = isBlocked ? "Not saved" : !isDirty ? cleanLabel : isPending ? "Saving…" : "";
  return (
    <>
      <span class="save-state" role="status">
        {label}
      </span>
      {label === "" && (
        <>
          <Button
            tone="quiet"
            title="Go back to the saved text. This can be undone."
            onClick={() => document.discard()}
          >
            Revert
          </Button>
          <Button tone="primary" title={shortcutLabel("s")} onClick={() => document.save()}>
            Save
          </Button>
        </>
      )}
    </>
  );
}

function Verdict(): JSX.Element | null {
  if (!answer.value) return null;
  const diagnostics = allDiagnostics.value;
  const failure = answer.value.failure ?? reviews.value?.failure;
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const warnings = diagnostics.length - errors;
  const failing = failingTests.value.length;
  const counts = [
    errors > 0 && counted(errors, "error"),
    warnings > 0 && counted(warnings, "warning"),
    failing > 0 && counted(failing, "failing test"),
  ].filter(Boolean);
  if (counts.length === 0 && isReviewPending.value) return <span class="verdict-line">Checking…</span>;
  return (
    <span class="verdict-line" title={failure}>
      <Icon name={errors + failing > 0 || failure ? "error" : warnings > 0 ? "warning" : "check"} />
      {failure ? "Not checked" : counts.join(", ") || "No problems"}
    </span>
  );
}

export function EditorPane(): JSX.Element | null {
  useShortcut("s", () => void currentDocument.value?.save());
  const current = item.value;
  const document = currentDocument.value;
  if (!current) return null;
  const files = current.files.map((file) => ({ value: file, label: file.split("/").at(-1) ?? file }));
  return (
    <section class="editor-pane" aria-label="Editor">
      <div class="editor-head">
        <Icon name={current.kind} />
        <h2 class="truncate">{current.name}</h2>
        {files.length > 1 && (
          <Select
            aria-label="File"
            value={path.value ?? ""}
            options={files}
            onChange={(file) => open(current, { path: file })}
          />
        )}
        <ItemActions />
        <span class="push" />
        {document?.stored.value && <SaveState document={document} />}
      </div>
      {document?.failure.value && <Notice tone="error">{document.failure.value}</Notice>}
      {document && <Conflict document={document} />}
      {document?.stored.value ? <Editor document={document} /> : <div class="editor" />}
      <Problems />
      <div class="editor-foot">
        <Verdict />
        <span class="truncate push" title={path.value}>
          {path.value}
        </span>
      </div>
    </section>
  );
}
