import { type Definition, type EntryPreview, fileOf, type PromptSource } from "../compiler/service.js";
import type { Source } from "./workspace.js";

export interface Previewed extends EntryPreview {
  definition: Definition;
  /** For a variant's file, the model that it is for. */
  variant?: string;
  tests?: PromptSource["spec"]["tests"];
}

/** A prompt or a fragment of a file, built alone so that a fault elsewhere does not hold it up. */
export function previewOf({ snapshot, file }: Source, definition: Definition): Previewed | undefined {
  const { kind, name } = definition.symbol;
  const found = [...snapshot.entries()].find(
    ([, entry]) => entry.kind === kind && entry.name === name && snapshot.filesOf(entry).includes(file),
  );
  if (!found || kind === "tool") return undefined;
  const [id, entry] = found;
  const preview = snapshot.preview(id, { env: snapshot.environments()[0] });
  const variants = fileOf(entry) === file ? [] : (snapshot.build.sources.variants.get(name) ?? []);
  const variant = variants.find((each) => fileOf(each) === file)?.variant;
  return preview && { ...preview, definition, variant, tests: entry.kind === "prompt" ? entry.spec.tests : undefined };
}
