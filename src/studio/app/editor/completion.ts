import { type Completion, type CompletionContext, type CompletionResult, snippet } from "@codemirror/autocomplete";
import { cursorAt } from "../../../template/editing/cursor.js";
import { type Suggestion, suggest } from "../../../template/editing/suggest.js";
import { TOP_LEVEL } from "../../../template/editing/surroundings.js";
import type { ItemKind } from "../../api.js";
import { compiled } from "../state/compiled.js";
import { item, items, path } from "../state/session.js";
import { templateText } from "./language.js";

const WORD = /^[\p{L}\p{N}_-]*$/u;
const IN_TOOL_LIST = /allowed_tools:\s*\[[^\]]*?([\p{L}\p{N}_.-]*)$/u;

const BOOSTS: Partial<Record<Suggestion["kind"], number>> = { value: 3, keyword: -1, helper: -2 };

const others = (kind: ItemKind) => items.value.filter((other) => other.kind === kind && other !== item.value);

const toOption = ({ kind, label, insert, detail, description, block }: Suggestion): Completion => ({
  label,
  detail: detail ?? kind,
  info: description,
  boost: BOOSTS[kind] ?? 2,
  apply: block ? snippet(`${insert}#{name}${block.afterSubject}\n#{}\n${block.closingTag}`) : insert,
});

function completeTool({ state, pos }: CompletionContext): CompletionResult | null {
  const typed = IN_TOOL_LIST.exec(state.sliceDoc(state.doc.lineAt(pos).from, pos))?.[1];
  if (typed === undefined) return null;
  const options = others("tool").map(({ name, description }) => ({ label: name, detail: "tool", info: description }));
  return { from: pos - typed.length, options, validFor: WORD };
}

export function complete(context: CompletionContext): CompletionResult | null {
  const { state, pos } = context;
  const cursor = cursorAt(templateText(path.value ?? "", state.doc.toString()), pos);
  if (!cursor) return completeTool(context);
  // What is being typed has already been compiled, as a variable that nobody declared.
  const variables = (compiled.value?.variables ?? []).filter(
    ({ name, inferred }) => !(inferred && name === cursor.typed),
  );
  const suggestions = suggest(cursor, {
    settings: [{ variables, surroundings: TOP_LEVEL }],
    fragments: () => others("fragment"),
  });
  return { from: pos - cursor.typed.length, options: suggestions.map(toOption), validFor: WORD };
}
