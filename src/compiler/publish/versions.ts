import type { Bump } from "../../client/api.js";
import type { Pack } from "../../format/index.js";
import { hashedContent } from "../../runtime/integrity.js";
import { extensionOf } from "../../runtime/pack.js";
import { own, type Values } from "../../runtime/values.js";
import { OTHER_ENVIRONMENT, sampleOf } from "../../support/environments.js";
import { sortedUnique, toDiagnostics } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/finding.js";
import type { Diagnostic } from "../diagnostics/types.js";
import type { PackDiff } from "../diff/index.js";
import { unifiedDiff } from "../diff/unified.js";
import { hashOf } from "../emit/hash.js";
import { hashWithoutKeyOrder } from "../emit/key-order.js";
import { validate } from "../kit/validate.js";
import { referencesOf } from "../link/references.js";
import { referenceOf } from "../project/lockfile.js";
import { readVersion } from "../project/version.js";
import { type Built, type Bundle, buildBundle, openBundle } from "./bundle.js";
import { grade, type Side } from "./grade.js";
import { fragmentsAtPaths, isPartial } from "./needs.js";

/** What a version's sources say about it. */
export interface Facts {
  /** The source's own version, if that is a semantic one. */
  declared?: string;
  label?: string;
  description?: string;
  tags: string[];
  metadata: Values;
  /** The file of each variant, and of "generic". */
  fileByModel: Record<string, string>;
  environments: string[];
  /** A fragment's template. */
  text?: string;
}

function versionFacts(text: string | undefined): Pick<Facts, "declared" | "label"> {
  const { version, label } = readVersion(text);
  return text === undefined || label !== undefined ? { label } : { declared: version.replace(/^v/, "") };
}

export function describeBundle(bundle: Bundle): { facts?: Facts; references: string[]; diagnostics: Diagnostic[] } {
  const { subject, variants, sources, findings } = openBundle(bundle);
  if (!subject) return { references: [], diagnostics: toDiagnostics(findings) };
  const prompts = [...sources.prompts.values(), ...variants];
  const { fragments, environments } = referencesOf([
    ...prompts,
    ...fragmentsAtPaths(prompts, sources),
    ...sources.fragments.all,
  ]);
  const { tags = [], ...metadata } = subject.spec.metadata ?? {};
  const files = [subject, ...variants].map((entry) => [
    (entry.kind === "prompt" && entry.variant) || "generic",
    entry.namePlace.source.file,
  ]);
  const facts = {
    ...versionFacts(subject.spec.version),
    description: subject.spec.description,
    tags,
    metadata,
    fileByModel: Object.fromEntries(files),
    environments,
    text: subject.kind === "fragment" ? subject.spec.content : undefined,
  };
  const partials = sources.fragments.all.filter(isPartial).map(({ name }) => referenceOf(name));
  return { facts, references: fragments.filter((reference) => !partials.includes(reference)), diagnostics: [] };
}

/** A version must build in every environment, named or not. The pack is that of none. */
export function checkBundle({ bundle, environments }: { bundle: Bundle; environments: string[] }): Built {
  const opened = openBundle(bundle);
  const samples = environments.length > 0 ? [...environments.map(sampleOf), OTHER_ENVIRONMENT] : [];
  const builds = [undefined, ...samples].map((env) => buildBundle(bundle, { env }, opened));
  const diagnostics = sortedUnique(builds.flatMap((built) => built.diagnostics));
  return { pack: diagnostics.some(isError) ? undefined : builds[0]?.pack, diagnostics };
}

export function describePack(pack: Pack): { facts?: Facts; fingerprint?: string; diagnostics: Diagnostic[] } {
  const diagnostics = validate(pack);
  if (diagnostics.some(isError)) return { diagnostics };
  const { "x-promptpack": _extension, tags = [], ...metadata } = pack.metadata ?? {};
  const models = Object.values(pack.prompts).flatMap((prompt) => Object.keys(prompt.model_overrides ?? {}));
  const version = versionFacts(extensionOf(pack)?.label ?? pack.version);
  const fileByModel = Object.fromEntries(models.map((model) => [model, ""]));
  return {
    facts: { ...version, description: pack.description, tags, metadata, fileByModel, environments: [] },
    // Taking over the number that the hub gave it is no change. Publishing compares the order of keys by itself.
    fingerprint: hashWithoutKeyOrder({ ...pack, version: "" }),
    diagnostics,
  };
}

/** A pack that says which version the hub has it as, with the hash that then holds. */
export function stampPack({ pack, version }: { pack: Pack; version: string }): { pack: Pack; hash: string } {
  if (pack.version.replace(/^v/, "") !== version) pack.version = version;
  const hash = hashOf(hashedContent(pack));
  const extension = extensionOf(pack);
  if (extension?.integrity) extension.integrity = hash;
  return { pack, hash };
}

export function diffVersions({ old, next }: { old: Side; next: Side }): {
  bump: Bump | "none";
  changes: PackDiff["changes"];
  diff: string;
} {
  const graded = grade({ old, next });
  if (!old.bundle || !next.bundle)
    return { ...graded, diff: graded.changes.map((change) => change.diff ?? "").join("") };
  const textOf = ({ bundle }: Side, path: string): string => {
    const content = own(bundle?.files, path) ?? "";
    return typeof content === "string" ? content : `[${hashOf(content.base64)}]\n`;
  };
  const paths = [...new Set([old, next].flatMap(({ bundle }) => Object.keys(bundle?.files ?? {})))].sort();
  const diffs = paths.map((path) =>
    unifiedDiff(textOf(old, path), textOf(next, path), [`${old.version}/${path}`, `${next.version}/${path}`]),
  );
  return { ...graded, diff: diffs.join("") };
}
