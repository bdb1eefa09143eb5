import { isolateHistory } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Text } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { effect, signal, untracked } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { HubDiagnostic } from "../../../client/api.js";
import { answer } from "../state/compiled.js";
import type { SourceDocument } from "../state/documents.js";
import { path, place } from "../state/session.js";
import { extensionsFor } from "./extensions.js";
import { names } from "./names.js";

/** Each file's undo history, cursor and scroll position, for when it is opened again. */
const parked = new WeakMap<
  SourceDocument,
  { state: EditorState; scrollTo: ReturnType<EditorView["scrollSnapshot"]> }
>();

const wantsFocus = signal(false);

/** Waits for the file that was just opened, if that is still being read. */
export function focusEditor(): void {
  // A dialog that is closing holds the focus until the next render.
  setTimeout(() => {
    wantsFocus.value = true;
  });
}

function offsetOf(doc: Text, line: number, column = 1): number {
  const { from, to } = doc.line(Math.max(1, Math.min(doc.lines, line)));
  return Math.min(to, from + column - 1);
}

function toLint(doc: Text, { line = 1, column, length = 0, severity, message, hint, code }: HubDiagnostic): Diagnostic {
  const from = offsetOf(doc, line, column);
  return { from, to: Math.min(doc.length, from + length), severity, message: `${message}\n${hint}`, source: code };
}

/** Changes only the stretch that differs, so that the cursor and the scroll position stay. Gives whether any did. */
function show(view: EditorView, text: string): boolean {
  const old = view.state.doc.toString();
  if (old === text) return false;
  const shared = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < shared && old[from] === text[from]) from++;
  while (tail < shared - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  view.dispatch({
    changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) },
    annotations: isolateHistory.of("full"),
    userEvent: "external",
  });
  return true;
}

function mark(view: EditorView, document: SourceDocument): void {
  const { doc } = view.state;
  const last = answer.peek();
  // Marks for an older text would be misplaced. The ones in place move with the edit until the next answer.
  if (!last || (last.subject.edits?.[document.path] ?? document.stored.peek()?.text) !== doc.toString()) return;
  const marks = last.diagnostics.filter(({ file }) => file === document.path).map((each) => toLint(doc, each));
  view.dispatch(setDiagnostics(view.state, marks));
}

function createState(document: SourceDocument): EditorState {
  const report = EditorView.updateListener.of(({ transactions, state }) => {
    if (transactions.some((each) => each.docChanged && !each.isUserEvent("external")))
      document.edit(state.doc.toString());
  });
  const readOnly = EditorState.readOnly.of(document.home.isReadOnly?.(document.path) ?? false);
  return EditorState.create({
    doc: document.text.peek(),
    extensions: [extensionsFor(document.path), names(document.path, focusEditor), report, readOnly],
  });
}

/** Ties a view to the signals. Gives the functions that untie it. */
function bind(view: EditorView, document: SourceDocument): (() => void)[] {
  // A signal can change while the view is updating, when it takes no transaction.
  const soon = (change: () => void): void => queueMicrotask(() => view.dom.isConnected && change());
  const isCurrent = (): boolean => untracked(() => path.value === document.path);
  return [
    document.text.subscribe(() => soon(() => show(view, document.text.peek()) && mark(view, document))),
    answer.subscribe(() => soon(() => mark(view, document))),
    place.subscribe((at) =>
      soon(() => {
        if (at?.line === undefined || !isCurrent()) return;
        const anchor = offsetOf(view.state.doc, at.line, at.column);
        view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
      }),
    ),
    effect(() => {
      if (!wantsFocus.value || !isCurrent()) return;
      wantsFocus.value = false;
      soon(() => view.focus());
    }),
  ];
}

export function Editor({ document }: { document: SourceDocument }): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const view = new EditorView({
      ...(parked.get(document) ?? { state: createState(document) }),
      parent: parent.current ?? undefined,
    });
    const unbinds = bind(view, document);
    return () => {
      for (const unbind of unbinds) unbind();
      parked.set(document, { state: view.state, scrollTo: view.scrollSnapshot() });
      view.destroy();
    };
  }, [document]);
  return <div ref={parent} class="editor" />;
}
