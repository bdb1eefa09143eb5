import type { Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import type { Explanation } from "../../../compiler/service.js";
import type { NameAnswer } from "../../api.js";
import { edits } from "../state/documents.js";
import { item, items, open, workspace } from "../state/session.js";

/** The editor's own text goes along even if it is saved, because its offsets count LF line ends. */
async function ask(view: EditorView, path: string, offset: number): Promise<NameAnswer | undefined> {
  return workspace.value?.nameAt?.({ path, offset, edits: { ...edits.value, [path]: view.state.doc.toString() } });
}

function card(explanations: Explanation[]): HTMLElement {
  const element = (tag: string, textContent = ""): HTMLElement =>
    Object.assign(document.createElement(tag), { textContent });
  const dom = Object.assign(element("div"), { className: "name-card", role: "tooltip" });
  for (const { heading, lines, text } of explanations)
    dom.append(element("code", heading), ...lines.map((line) => element("p", line)), text ? element("pre", text) : "");
  return dom;
}

async function tooltipAt(view: EditorView, path: string, offset: number): Promise<Tooltip | null> {
  const hover = (await ask(view, path, offset))?.hover;
  if (!hover) return null;
  return { pos: hover.range.start, end: hover.range.end, create: () => ({ dom: card(hover.explanations) }) };
}

async function goToDefinition(view: EditorView, path: string, offset: number, onArrival: () => void): Promise<void> {
  const [target] = (await ask(view, path, offset))?.definitions ?? [];
  const owner = target && [item.value, ...items.value].find((each) => each?.files.includes(target.path));
  if (!owner) return;
  open(owner, target);
  onArrival();
}

/** Hover explains a name. F12, or a click with Ctrl or Cmd, goes to its definition. */
export function names(path: string, onArrival: () => void): Extension {
  const go = (view: EditorView, offset: number | null): boolean => {
    if (offset === null || !workspace.value?.nameAt) return false;
    goToDefinition(view, path, offset, onArrival).catch(reportError);
    return true;
  };
  return [
    hoverTooltip((view, offset) => tooltipAt(view, path, offset), { hideOnChange: true }),
    keymap.of([{ key: "F12", run: (view) => go(view, view.state.selection.main.head) }]),
    EditorView.domEventHandlers({
      mousedown: (event, view) =>
        event.button === 0 && (event.ctrlKey || event.metaKey) && go(view, view.posAtCoords(event)),
    }),
  ];
}
