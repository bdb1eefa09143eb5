import { useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { Button, IconButton } from "../components/controls.js";
import { Empty, Notice } from "../components/layout.js";
import { EditorPane } from "../editor/pane.js";
import { chosenTab } from "../extensions.js";
import { startNewItem } from "../list/new-item.js";
import { Sidebar } from "../list/sidebar.js";
import { unsaved } from "../state/documents.js";
import { dismiss, report, toasts } from "../state/notices.js";
import { isLocked, item, items, listing, workspace } from "../state/session.js";
import { outage, refresh } from "../state/sync.js";
import { connect, startFailure } from "./connect.js";
import { SidePane } from "./side-pane.js";
import { SignIn } from "./sign-in.js";
import { editorShare, Splitter } from "./splitter.js";
import { TopBar } from "./top-bar.js";

const Loading = (): JSX.Element => <p class="empty loading">Loading…</p>;

function Panes(): JSX.Element {
  if (!listing.value) return outage.value ? <Empty icon="error" title="Nothing could be listed" /> : <Loading />;
  if (items.value.length === 0) {
    return (
      <Empty icon="prompt" title="No prompts yet">
        <p>A prompt is a text with variables. Write one, and see what the model will get as you type.</p>
        <Button tone="primary" icon="plus" onClick={startNewItem}>
          Create a prompt
        </Button>
      </Empty>
    );
  }
  if (!item.value) {
    return (
      <Empty icon="file" title="This item is gone">
        <p>It was removed or moved elsewhere. Choose another from the list.</p>
      </Empty>
    );
  }
  const share = editorShare.value ?? (chosenTab().isWide?.() ? 30 : 50);
  return (
    <div class="panes" style={{ "--editor-share": `${share}%` }}>
      <EditorPane />
      <Splitter share={share} />
      <SidePane />
    </div>
  );
}

function Gate(): JSX.Element {
  if (isLocked.value) return <SignIn />;
  if (!startFailure.value) return <Loading />;
  return (
    <Empty icon="error" title="The studio cannot start">
      <p>{startFailure.value}</p>
      <Button onClick={connect}>Try again</Button>
    </Empty>
  );
}

const Toasts = (): JSX.Element => (
  <aside class="toasts" aria-label="Notices">
    {toasts.value.map((toast) => (
      <Notice key={toast.text} tone={toast.tone}>
        <span>{toast.text}</span>
        {toast.action && (
          <button type="button" class="link" onClick={() => toast.action?.run().then(() => dismiss(toast), report)}>
            {toast.action.label}
          </button>
        )}
        {(toast.tone !== "success" || toast.action) && (
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(toast)} />
        )}
      </Notice>
    ))}
  </aside>
);

export function App(): JSX.Element {
  useSignalEffect(() => {
    const name = item.value ? `${item.value.name} – ` : "";
    document.title = `${unsaved.value.length > 0 ? "• " : ""}${name}promptpack studio`;
  });
  const isOpen = workspace.value !== undefined && !isLocked.value;
  return (
    <div class="app">
      <TopBar />
      {isOpen && <Sidebar />}
      <main class={isOpen ? "main" : "main whole"}>
        {isOpen && outage.value && (
          <Notice tone="error">
            {outage.value}{" "}
            <button type="button" class="link" onClick={refresh}>
              Try again
            </button>
          </Notice>
        )}
        {isOpen ? <Panes /> : <Gate />}
      </main>
      <Toasts />
    </div>
  );
}
