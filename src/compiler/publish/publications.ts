import { posix } from "node:path";
import compare from "semver/functions/compare.js";
import type { PublishInput, SourceFiles } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { checkName, hubName } from "../../client/reference.js";
import { normalPath } from "../../support/files.js";
import { quote } from "../../support/wording.js";
import { attachedBytes } from "../data/attachment.js";
import { publishCredential } from "../diagnostics/catalogue/publishing.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import { type FragmentSource, fileOf, type PromptSource } from "../formats/entries.js";
import { toolKeysOf } from "../formats/inline-tools.js";
import { versionOf } from "../project/fragment-index.js";
import { filesIncludedBy } from "../project/parts.js";
import { isSourceFile } from "../project/read-file.js";
import { schemasFile } from "../project/schemas/published.js";
import type { Sources } from "../project/sources.js";
import { formatsFile } from "./formats-file.js";
import {
  formsOf,
  fragmentsAtPaths,
  isPartial,
  mediaPathsOf,
  type NamedFragment,
  type Need,
  needsOf,
  partialsOf,
} from "./needs.js";
import { type OwnSource, ownSource } from "./own-source.js";

type Published = PromptSource | FragmentSource;

export interface Publication {
  input: PublishInput & { kind: "prompt" | "fragment"; files: SourceFiles };
  source: Published;
  needs: Need[];
  /** Where each source among the files stands in the project, for the hub's diagnostics. */
  origins: Map<string, OwnSource>;
  /** The fragment's version, if the project also has a higher one. An alias is meant for the highest. */
  olderVersion?: string;
}

function mediaOf(prompt: PromptSource, sources: Sources): [string, { base64: string }][] {
  const { messages, examples } = mediaPathsOf(prompt);
  return [...messages, ...examples].flatMap((path): [string, { base64: string }][] => {
    const beside = normalPath(posix.dirname(fileOf(prompt)), path);
    // An example's path may also start from the project's root. One that is missing is for the compiler to report.
    const file = [beside, ...(examples.includes(path) ? [normalPath(path)] : [])].find((one) => sources.exists(one));
    return file ? [[beside, { base64: attachedBytes(sources.readAsset(file)).toString("base64") }]] : [];
  });
}

/** How a tool runs can hold secrets, so only what a pack holds of it is published. */
const toolsOf = (prompt: PromptSource, sources: Sources): [string, string][] =>
  toolKeysOf(prompt).flatMap((key): [string, string][] => {
    const tool = sources.toolNamed(key);
    if (!tool) return [];
    const { name } = tool;
    const { description, input_schema, action_scope, extensions } = tool.spec;
    const file = isSourceFile(`tools/${name}.json`) ? `tools/${name}.json` : `tools/_${name}.json`;
    return [[file, `${JSON.stringify({ name, description, input_schema, action_scope, extensions }, null, 2)}\n`]];
  });

/** A source is published as it is written, so one that holds a key is not published at all. */
export const credentialFaults = (prompts: PromptSource[]): Finding[] =>
  prompts.flatMap(({ name, credentials = [] }) =>
    credentials.map((place) => publishCredential(place, { prompt: name })),
  );

/** A key has no `..`, so if some files lie above the project, all move down far enough to keep their relative paths. */
function keyMaker(paths: string[], owner: Published): (path: string) => string {
  const absolute = paths.find((path) => /^(?:[a-z]:)?\//i.test(path));
  if (absolute !== undefined)
    throw new HubError(
      "hub-invalid",
      `${quote(owner.name)} needs ${quote(absolute)}. Name it by a relative path to publish it.`,
    );
  const depth = Math.max(...paths.map((path) => path.split("/").lastIndexOf("..") + 1));
  return (path) => posix.join("_/".repeat(depth), path);
}

/** The files that a prompt's templates and fields read. */
function partsOf(owner: Published, entries: Published[], sources: Sources): OwnSource[] {
  if (owner.kind !== "prompt") return [];
  const forms = entries.filter((entry) => entry.kind === "prompt");
  const included = forms.flatMap((form) => filesIncludedBy(form, sources, owner)).map(({ place }) => place.source);
  return [...forms.flatMap(({ attachments = [] }) => attachments), ...included].flatMap(({ file, text }) =>
    text === undefined ? [] : { file, text, linesAbove: 0 },
  );
}

function filesOf(owner: Published, entries: Published[], sources: Sources, media: [string, { base64: string }][] = []) {
  const texts = [...partsOf(owner, entries, sources), ...[...new Set(entries)].map(ownSource)];
  const keyOf = keyMaker([...texts.map(({ file }) => file), ...media.map(([file]) => file)], owner);
  const origins = new Map(texts.map((text) => [keyOf(text.file), text]));
  const files: SourceFiles = Object.fromEntries([
    ...media.map(([file, content]) => [keyOf(file), content]),
    ...[...origins].map(([key, { text }]) => [key, text]),
  ]);
  const formats = [...origins].flatMap(([key, { file }]): [string, string][] => {
    // The project's other files may be what showed that this one is dotprompt's.
    const isDotprompt = entries.some((entry) => entry.syntax && fileOf(entry) === file);
    const chosen = isDotprompt ? "dotprompt" : sources.formatOf(file)?.name;
    return chosen ? [[key, chosen]] : [];
  });
  const schemas = schemasFile(
    entries.map((entry) => [keyOf(fileOf(entry)), (entry.kind === "prompt" && entry.inlinedSchemas) || []]),
  );
  return { files: { ...files, ...formatsFile(formats), ...schemas }, origins };
}

/** Each name in a namespace is one thing: a prompt, or a fragment with its versions. */
export function checkDistinct(publications: Publication[]): void {
  const byName = new Map<string, Publication[]>();
  for (const publication of publications) {
    const { source, input, olderVersion } = publication;
    const key = `${input.namespace}/${input.name}`;
    const earlier = byName.get(key) ?? [];
    const twin = earlier.find((other) => other.input.kind !== input.kind || other.olderVersion === olderVersion);
    if (twin) {
      const both = [twin.source, source].map((one) => `the ${one.kind} in ${quote(fileOf(one))}`).join(" and ");
      throw new HubError("hub-conflict", `Both ${both} would be ${key} in the hub. Rename one.`);
    }
    byName.set(key, [...earlier, publication]);
  }
}

/**
 * A project's sources as what a hub publishes, each after the fragments that it needs. With `select`, only the
 * entries that it picks and the local fragments that those need.
 */
export function bundle(
  sources: Sources,
  namespace: string,
  select: (entry: Published) => boolean = () => true,
): Publication[] {
  const publications: Publication[] = [];
  const seen = new Map<FragmentSource, string[]>();
  const nameOf = (name: string, entry: Published): string =>
    checkName(hubName(name), `name for a hub, so rename the ${entry.kind} in ${quote(fileOf(entry))}`);

  function addNeeds(owners: Published[], from: string): Need[] {
    const needs = needsOf(owners, from, sources).filter(
      ({ local }) => !local.some(({ fragment }) => isPartial(fragment)),
    );
    for (const { local } of needs) for (const named of local) addFragment(named, from);
    return needs;
  }

  function addFragment({ name, fragment }: NamedFragment, from: string): void {
    const names = seen.get(fragment) ?? [];
    if (names.includes(name)) return;
    seen.set(fragment, [...names, name]);
    const version = versionOf(fragment);
    const versions = sources.fragmentsNamed(name, from);
    const lower = versions.find((other) => compare(versionOf(other), version) < 0);
    if (lower) addFragment({ name, fragment: lower }, from);
    const needs = addNeeds([fragment], from);
    const { files, origins } = filesOf(fragment, [fragment], sources);
    const olderVersion = versions.indexOf(fragment) > 0 ? version : undefined;
    publications.push({
      input: { namespace, name: nameOf(name, fragment), kind: "fragment", files },
      source: fragment,
      needs,
      origins,
      olderVersion,
    });
  }

  function addPrompt(prompt: PromptSource): void {
    const forms = formsOf(prompt, sources);
    throwErrors(credentialFaults(forms));
    const entries = [...forms, ...fragmentsAtPaths(forms, sources), ...partialsOf(forms, fileOf(prompt), sources)];
    const needs = addNeeds(entries, fileOf(prompt));
    const { files, origins } = filesOf(
      prompt,
      entries,
      sources,
      forms.flatMap((form) => mediaOf(form, sources)),
    );
    Object.assign(files, Object.fromEntries(toolsOf(prompt, sources)));
    publications.push({
      input: { namespace, name: nameOf(prompt.name, prompt), kind: "prompt", files },
      source: prompt,
      needs,
      origins,
    });
  }

  for (const fragment of sources.fragments.all.filter((one) => select(one) && !isPartial(one)))
    addFragment({ name: fragment.name, fragment }, fileOf(fragment));
  for (const prompt of sources.prompts.values()) {
    const forms = formsOf(prompt, sources);
    if (forms.some(select) || partialsOf(forms, fileOf(prompt), sources).some(select)) addPrompt(prompt);
  }
  checkDistinct(publications);
  return publications;
}
