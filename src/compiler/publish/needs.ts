import { posix } from "node:path";
import type { ContentPart } from "../../format/index.js";
import { normalPath } from "../../support/files.js";
import { fitsNamePattern, hasSelectors, normalName } from "../../template/name-pattern.js";
import { fragmentsFor } from "../check/mentions.js";
import { type FragmentSource, fileOf, type PromptSource } from "../formats/entries.js";
import { referencesOf } from "../link/references.js";
import { versionOf } from "../project/fragment-index.js";
import { referenceOf, splitReference } from "../project/lockfile.js";
import type { Sources } from "../project/sources.js";
import { fitsRange } from "../project/version.js";

/** A local fragment, under the name that a tag calls it. That may be its file's. */
export interface NamedFragment {
  name: string;
  fragment: FragmentSource;
}

/** What the project's own fragments answer to one `name@range`. */
export interface Need {
  reference: string;
  local: NamedFragment[];
}

/** A prompt, then its variants. */
export const formsOf = (prompt: PromptSource, sources: Sources): PromptSource[] => [
  prompt,
  ...(sources.variants.get(prompt.name) ?? []),
];

/** The fragments that a prompt names by path. */
export const fragmentsAtPaths = (forms: PromptSource[], sources: Sources): FragmentSource[] =>
  forms.flatMap((form) =>
    referencesOf([form]).paths.flatMap((path) =>
      fragmentsFor("", normalPath(posix.dirname(fileOf(form)), path), fileOf(form), sources),
    ),
  );

const pathsIn = (parts: ContentPart[]): string[] => parts.flatMap(({ media }) => media?.file_path ?? []);

/** The media files that a prompt names, as it spells them. */
export function mediaPathsOf({ spec: { messages = [], media } }: PromptSource): {
  messages: string[];
  examples: string[];
} {
  const parts = messages.flatMap((entry) => ("content" in entry && Array.isArray(entry.content) ? entry.content : []));
  return { messages: pathsIn(parts), examples: pathsIn(media?.examples?.flatMap((example) => example.parts) ?? []) };
}

/** What these name themselves, as a prompt in the file `from` would find it. */
export const needsOf = (owners: (PromptSource | FragmentSource)[], from: string, sources: Sources): Need[] =>
  referencesOf(owners).fragments.map((reference) => {
    const [pattern, range] = splitReference(reference);
    const names = hasSelectors(pattern)
      ? sources.fragmentNames(from).filter((name) => fitsNamePattern(pattern, name))
      : [pattern];
    const local = names.flatMap((name) => {
      const fragment = sources.fragmentsNamed(name, from).find((one) => fitsRange(versionOf(one), range));
      return fragment ? { name, fragment } : [];
    });
    return { reference, local };
  });

/** A hub's fragments are all in our own syntax, so a partial of dotprompt's goes there among its prompt's files. */
export const isPartial = ({ syntax }: FragmentSource): boolean => syntax !== undefined;

/** The partials that these insert, at any depth. */
export function partialsOf(forms: PromptSource[], from: string, sources: Sources): FragmentSource[] {
  const found = new Set<PromptSource | FragmentSource>(forms);
  for (const owner of found) {
    const fragments = needsOf([owner], from, sources).flatMap(({ local }) => local.map(({ fragment }) => fragment));
    for (const partial of fragments.filter(isPartial)) found.add(partial);
  }
  return [...found].filter((entry) => entry.kind === "fragment");
}

/** An import that the project's own fragments do not settle. A name with variables may have choices on both sides. */
export interface Import extends Need {
  isRequired: boolean;
  /** The file of the prompt that leads to it. */
  from: string;
}

/** What a prompt asks of a hub, itself or through local fragments, in any environment. */
export function importsOf(prompt: PromptSource, sources: Sources): Import[] {
  const forms = formsOf(prompt, sources);
  const from = fileOf(prompt);
  const listed = new Map(
    forms.flatMap(({ spec }) => spec.fragments ?? []).map((entry) => [referenceOf(normalName(entry.name)), entry]),
  );
  const needs = needsOf([...forms, ...fragmentsAtPaths(forms, sources)], from, sources);
  const seen = new Set<FragmentSource>();
  for (const { local } of needs) {
    for (const { fragment } of local.filter(({ fragment }) => !seen.has(fragment))) {
      seen.add(fragment);
      needs.push(...needsOf([fragment], from, sources).filter(({ reference }) => !listed.get(reference)?.path));
    }
  }
  return needs
    .filter(({ reference, local }) => local.length === 0 || hasSelectors(reference))
    .map((need) => ({
      ...need,
      from,
      isRequired: need.local.length === 0 && listed.get(need.reference)?.required !== false,
    }));
}
