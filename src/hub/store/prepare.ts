import type { ArtifactKind, HubDiagnostic, Pin, SourceFiles } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import type { Reference } from "../../client/reference.js";
import { type Bundle, type Facts, fragmentHash, hashOf, isError } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { invalid } from "../errors.js";
import type { Context } from "./access.js";
import { EMPTY_LOCK, type GivenPins, MOST_IMPORTS, resolveImports } from "./imports.js";
import { findNamespace } from "./namespaces.js";
import type { VersionRow } from "./tables.js";
import { artifactOf, type VersionBody, type VersionInfo } from "./versions.js";

/** A version that has compiled, and has no number yet. */
export type Candidate = Omit<VersionRow, "id" | "revision" | "version" | "created_at" | "removed_at">;

export interface Prepared {
  candidate: Candidate;
  diagnostics: HubDiagnostic[];
}

/** Where sources come from, and how their imports are found. */
interface Provenance {
  uses?: string[];
  pins?: GivenPins;
  /** The versions that are being published before it, in the same transaction. */
  unsaved?: VersionRow[];
  isFromDraft?: boolean;
}

export function notCompiled(diagnostics: HubDiagnostic[]): HubError {
  const errors = diagnostics.filter(isError);
  const [first] = errors;
  const where = first?.file === undefined ? "" : `${first.file}:${first.line}:${first.column}: `;
  const more = errors.length > 1 ? ` There are ${errors.length - 1} more errors.` : "";
  return new HubError("hub-invalid", `${where}${first?.message} ${first?.hint}${more}`, { diagnostics });
}

/** A checkout with other line ends is no change. */
const plainFiles = (files: SourceFiles): SourceFiles =>
  Object.fromEntries(
    Object.entries(files).map(([path, content]) => [
      path,
      typeof content === "string" ? content.replace(/^\ufeff|\r(?=\n)/g, "") : content,
    ]),
  );

export const searchable = (texts: string[]): string =>
  texts
    .join("\n")
    .replace(/[\0\p{Cs}]/gu, " ")
    .toLowerCase();

export const textsOf = (kind: ArtifactKind, pack: Pack, files: SourceFiles): string[] =>
  kind === "pack"
    ? Object.values(pack.prompts).map((prompt) => prompt.system_template)
    : Object.values(files).filter((file) => typeof file === "string");

function candidateOf(
  reference: Reference,
  kind: ArtifactKind,
  facts: Facts,
  parts: { hash: string; fingerprint: string; pack: Pack; imports: Pin[]; isFromDraft?: boolean } & Pick<
    VersionBody,
    "files" | "lock"
  >,
): Candidate {
  const { declared = "", label = null, description, tags, metadata, fileByModel, environments, text } = facts;
  const { hash, fingerprint, pack, imports, isFromDraft, files, lock } = parts;
  const info: VersionInfo = {
    hash,
    description,
    tags,
    metadata,
    models: Object.keys(fileByModel).filter((model) => model !== "generic"),
    imports,
    environments,
    isFromDraft,
  };
  const body: VersionBody = { files, lock, fileByModel, text };
  return {
    artifact: artifactOf(reference),
    namespace: reference.namespace,
    name: reference.name,
    kind,
    label,
    declared,
    fingerprint,
    info: JSON.stringify(info),
    body: JSON.stringify(body),
    pack: JSON.stringify(pack),
    tags: searchable(["", ...tags, ""]),
    search: searchable([reference.name, description ?? "", ...tags, ...textsOf(kind, pack, files)]),
  };
}

export async function preparePack({ store }: Context, reference: Reference, pack: Pack): Promise<Prepared> {
  const { facts, fingerprint, diagnostics } = await store.jobs.run("checkPack", pack);
  if (!facts || !fingerprint) throw notCompiled(diagnostics);
  return {
    candidate: candidateOf(reference, "pack", facts, {
      // It covers the version, so it is known only once that is.
      hash: "",
      fingerprint,
      pack,
      imports: [],
      files: {},
      lock: EMPTY_LOCK,
    }),
    diagnostics,
  };
}

/** Reads the sources, and pins what they import. Without facts, the diagnostics say why they cannot be read. */
export async function withImports(
  context: Context,
  { namespace, name }: Reference,
  kind: Bundle["kind"],
  files: SourceFiles,
  { uses, pins: given, unsaved }: Provenance = {},
) {
  const { facts: own, references, diagnostics } = await context.store.jobs.run("describe", { kind, name, files });
  if (references.length > MOST_IMPORTS) throw invalid(`A version may import up to ${MOST_IMPORTS} fragments.`);
  const others = uses ?? (await findNamespace(context.store.db, namespace))?.uses ?? [];
  const {
    lockfile: lock,
    pins,
    environments,
  } = await resolveImports(context, [namespace, ...others], references, given, unsaved);
  const facts = own && { ...own, environments: [...new Set([...own.environments, ...environments])].sort() };
  return { bundle: { kind, name, files, lock }, pins, facts, diagnostics };
}

export async function prepareSources(
  context: Context,
  reference: Reference,
  kind: Bundle["kind"],
  files: SourceFiles,
  provenance: Provenance = {},
): Promise<Prepared> {
  const {
    bundle,
    pins: imports,
    facts,
    diagnostics: faults,
  } = await withImports(context, reference, kind, files, provenance);
  if (!facts) throw notCompiled(faults);
  const { pack, diagnostics } = await context.store.jobs.run("check", { bundle, environments: facts.environments });
  if (!pack) throw notCompiled(diagnostics);
  const { lock } = bundle;
  const { isFromDraft } = provenance;
  const fingerprint = hashOf({ files: plainFiles(files), imports: imports.map((pin) => [pin.reference, pin.hash]) });
  const hash = facts.text === undefined ? fingerprint : fragmentHash(facts.text, lock.imports, lock.fragments);
  return {
    candidate: candidateOf(reference, kind, facts, { hash, fingerprint, pack, imports, isFromDraft, files, lock }),
    diagnostics,
  };
}
