import { hasSelectors } from "../../../template/name-pattern.js";
import type { FragmentSource, PromptSource } from "../../formats/entries.js";
import { templatesOf } from "./templates.js";
import { namesOfFragment, type ProjectView } from "./view.js";

type Inserter = PromptSource | FragmentSource;

/** The names in an entry's tags. With a `fragments` list or a pattern, it may insert any fragment. */
type Inserted = string[] | "any";

/** An entry is the same object for as long as its file's bytes are. */
const known = new WeakMap<Inserter, Inserted>();

function findInserted(entry: Inserter): Inserted {
  // A variant's language is that of its prompt, which may change.
  if (entry.kind === "prompt" && (entry.spec.fragments?.length || entry.variant !== undefined)) return "any";
  const names = templatesOf(entry).flatMap(({ names }) => names.inclusions.map(({ item }) => item.name.text));
  return names.some(hasSelectors) ? "any" : names.map((name) => name.normalize("NFC"));
}

function mayInsert(entry: Inserter, names: Set<string>): boolean {
  const inserted = known.get(entry) ?? findInserted(entry);
  known.set(entry, inserted);
  return inserted === "any" || inserted.some((name) => names.has(name));
}

/** The prompts and fragments that may lead to a fragment, judged by names alone. Following every tag is far slower. */
export function mayLeadTo(target: FragmentSource, view: ProjectView): Inserter[] {
  const entries = view.entries();
  const fragments = entries.filter((entry) => entry.kind === "fragment");
  const leading = new Set([target]);
  const names = new Set<string>();
  for (const reached of leading) {
    for (const name of namesOfFragment(reached)) names.add(name.normalize("NFC"));
    for (const fragment of fragments) if (mayInsert(fragment, names)) leading.add(fragment);
  }
  return entries.filter(
    (entry): entry is Inserter =>
      (entry.kind === "prompt" && mayInsert(entry, names)) || (entry.kind === "fragment" && leading.has(entry)),
  );
}
