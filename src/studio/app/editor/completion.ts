import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  insertCompletionText,
  snippetCompletion,
} from "@codemirror/autocomplete";
import { isRecord, own } from "../../../runtime/values.js";
import { HELPERS } from "../../../template/helpers/index.js";
import type { ItemKind } from "../../api.js";
import { compiled } from "../state/compiled.js";
import { item, items } from "../state/session.js";

const NAME = /[\p{L}\p{N}_./-]*$/u;

/** Also closes the tag, unless that is done. */
const closing =
  (end: string): Completion["apply"] =>
  (view, { label }, from, to) => {
    const isClosed = /^[^{}]*\}\}/.test(view.state.sliceDoc(to, view.state.doc.lineAt(to).to));
    view.dispatch(insertCompletionText(view.state, isClosed ? label : label + end, from, to));
  };

const named = (kind: ItemKind, apply?: Completion["apply"]): Completion[] =>
  items.value
    .filter((other) => other.kind === kind && other !== item.value)
    .map(({ name, description }) => ({ label: name, detail: kind, info: description, apply }));

/** The variable, and the paths into it that its schema names. */
function pathsOf(label: string, schema: unknown, about: unknown): Completion[] {
  const properties = own(schema, "properties");
  const [detail, info] = ["type", "description"]
    .map((key) => own(about, key))
    .map((text) => (typeof text === "string" ? text : undefined));
  return [
    { label, detail, info, boost: 2 },
    ...Object.entries(isRecord(properties) ? properties : {}).flatMap(([key, inner]) =>
      pathsOf(`${label}.${key}`, inner, inner),
    ),
  ];
}

const variables = (): Completion[] =>
  (compiled.value?.variables ?? []).flatMap((variable) => pathsOf(variable.name, variable.schema, variable));

const HELPER_OPTIONS = Object.keys(HELPERS).map((label) => ({
  label,
  detail: "helper",
  apply: `${label} `,
  boost: -2,
}));

const BLOCKS = ["if", "unless", "each", "with"].map((label) =>
  snippetCompletion(`${label} #{name}}}\n#{}\n{{/${label}}}`, { label, detail: "block" }),
);

const KEYWORDS = ['role "user"', 'role "assistant"', 'role "system"', "else"].map((label) => ({
  label,
  apply: closing("}}"),
  boost: -1,
}));

/** `lead` is the line up to the word that is being typed. */
function optionsAfter(lead: string, word: string): Completion[] | undefined {
  if (/allowed_tools:\s*\[[^\]]*$/.test(lead)) return named("tool");
  const tag = /(?<!\\)\{\{~?\s*([^{}]*)$/.exec(lead)?.[1];
  if (tag === undefined) return;
  if (/^(?:>\s*|fragment:)$/.test(tag)) return named("fragment", closing("}}"));
  if (/^import\s+"$/.test(tag)) return named("fragment", closing('"}}'));
  if (tag === "#") return BLOCKS;
  if (/^[!"]/.test(tag) || tag.split('"').length % 2 === 0) return;
  if (tag !== "") return tag.endsWith("(") ? HELPER_OPTIONS : variables();
  // What is being typed has already been compiled, as a variable that nobody declared.
  const inferred = compiled.value?.variables.some(({ name, inferred }) => inferred && name === word);
  const known = variables().filter(({ label }) => !(inferred && label === word));
  return [...known.map((option) => ({ ...option, apply: closing("}}") })), ...KEYWORDS, ...HELPER_OPTIONS];
}

export function complete({ state, pos }: CompletionContext): CompletionResult | null {
  const before = state.sliceDoc(Math.max(state.doc.lineAt(pos).from, pos - 200), pos);
  const word = NAME.exec(before)?.[0] ?? "";
  const options = optionsAfter(before.slice(0, before.length - word.length), word);
  return options ? { from: pos - word.length, options, validFor: new RegExp(`^${NAME.source}`, "u") } : null;
}
