import type { ModelSettings, Pack, PromptState } from "../format/index.js";
import type { AssembledPrompt } from "../runtime/assembled-prompt.js";

/* What the methods of `HubApi` take and give. */

export type ArtifactKind = "prompt" | "fragment" | "pack";
export type Bump = "major" | "minor" | "patch";
export type AccessLevel = "read" | "write" | "admin";

/** Source files by relative path, as in a project. A file that is no text is given in base64. */
export type SourceFiles = Record<string, string | { base64: string }>;

/** A compiler's diagnostic. Its file is a key of the `SourceFiles`, or an imported fragment. */
export interface HubDiagnostic {
  code: string;
  severity: "error" | "warning";
  message: string;
  hint: string;
  file?: string;
  line?: number;
  column?: number;
  length?: number;
  lineText?: string;
  notes: { message: string; file: string; line: number; column: number; length: number; lineText: string }[];
}

export interface Namespace {
  name: string;
  /** Any key may read a public namespace. */
  visibility: "private" | "public";
  /** Where imports are looked for after this namespace, in order. */
  uses: string[];
  description: string;
  /** The aliases that only an admin may move, or change through a removal or an environment. Absent if there are none. */
  protectedAliases?: string[];
}

/** A fragment that a version imports. */
export interface Pin {
  /** As the source has it: `name@range`. */
  reference: string;
  namespace: string;
  name: string;
  version: string;
  id: string;
  hash: string;
}

export interface VersionSummary {
  id: string;
  namespace: string;
  name: string;
  kind: ArtifactKind;
  /** From 1, in the order of publishing. */
  revision: number;
  version: string;
  label?: string;
  /** Of the sources and what they import; for a pack, its integrity hash. */
  hash: string;
  author?: string;
  /** The name of the key that published it, if the caller named another author. */
  keyName?: string;
  changelog?: string;
  description?: string;
  tags: string[];
  metadata: Record<string, unknown>;
  /** The models that have their own variant. Every other gets the generic one. */
  models: string[];
  imports: Pin[];
  /** The names in its environment blocks, and in those of its imports. With any, reading its text takes an `env`. */
  environments: string[];
  /** Its sources were edited in the hub, so a project may not have them. */
  isFromDraft?: boolean;
  /** The aliases that point here now. `latest` is no alias: it is always the highest revision. */
  aliases: string[];
  /** In RFC 3339. */
  createdAt: string;
}

export interface Version extends VersionSummary {
  /** Exactly as they were published. A pack has none. */
  files: SourceFiles;
  /** Newest first. */
  assets: Asset[];
}

export interface Asset {
  id: string;
  versionId: string;
  name: string;
  kind: string;
  contentType: string;
  size: number;
  /** In hex. */
  sha256: string;
  metadata: Record<string, string>;
  storage: { backend: "local" | "s3"; bucket: string; key: string };
  createdAt: string;
}

export type AssetInput = Pick<Asset, "name"> & Partial<Pick<Asset, "kind" | "contentType" | "metadata">>;

export interface Paging {
  /** From 1 to 1,000. The default is 100. */
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string;
}

export interface Page<T> {
  items: T[];
  /** Absent on the last page. */
  next?: string;
}

export interface SearchQuery extends Paging {
  namespace?: string;
  kind?: ArtifactKind;
  /** A part of the name. */
  name?: string;
  tag?: string;
  /** A part of the name, the description, the tags or the text, in any case. */
  text?: string;
}

export interface PublishOptions {
  /** Used if it is new. The default is the version that the source names. */
  version?: string;
  /** Used if there is no new version. The default is the grade of the change. */
  bump?: Bump;
  label?: string;
  author?: string;
  changelog?: string;
  metadata?: Record<string, unknown>;
  /** An alias to move to the version. */
  alias?: string;
  /** The version that `alias` must point at until now, or "none". A mismatch is a conflict. */
  expect?: string;
  /** In place of the namespace's own `uses`. */
  uses?: string[];
}

export interface PublishInput extends PublishOptions {
  namespace: string;
  /** Where a fragment's name has a slash, its name in the hub has a dot. */
  name: string;
  /** The default is "pack" with `pack`, else "prompt". */
  kind?: ArtifactKind;
  /** A prompt with its variants, tools, media and the fragments that it names by path; or one fragment. */
  files?: SourceFiles;
  /** If its version is taken, the hub's copy gets the new one, and with it another hash. */
  pack?: Pack;
  /**
   * Exactly which fragments an import means, by their names, as in `{ "tone@^1": { tone: "acme/shared/tone@1.0.0" } }`.
   * An import that is not here gets the highest versions that fit.
   */
  pins?: Record<string, Record<string, string>>;
  /** As promptdb registers: even unchanged content adds a version, and a version that is taken or too low is raised. */
  always?: boolean;
}

export interface PublishResult {
  /** False if the content was the latest version's already, which `version` then is. */
  created: boolean;
  version: Version;
  diagnostics: HubDiagnostic[];
  /** What the publisher may not expect, such as another number than the source's. */
  warnings: string[];
  /** In a dry run, how a new version differs from the one that it follows. A name's first version has none. */
  diff?: VersionDiff;
  /** If the alias moved across a breaking change, the diff from the version that it left. */
  aliasDiff?: VersionDiff;
}

export interface PublishItem extends PublishInput {
  /** A `namespace/name@version` by which the `pins` of later items mean this one, whatever number it gets. */
  pinnedAs?: string;
}

export interface DryRun {
  /** Gives the same answer or refusal, with each diff, and changes nothing. */
  dryRun?: boolean;
}

export interface MoveOptions {
  author?: string;
  /** The version that the alias must point at until now, by number, label, id or `rev:N`; or "none". A mismatch is a conflict. */
  expect?: string;
}

/** The version that an alias moved to. It has `warnings` if the alias's callers may break. */
export type MovedVersion = Version & Partial<Pick<PublishResult, "warnings" | "aliasDiff">>;

export interface PullOptions {
  env?: string;
  /** The highest pack format that the caller reads. A pack comes in it if that keeps its meaning, and else as it is. */
  format?: number;
}

export interface RenderInput {
  /** In a pack of several prompts, the one to render. */
  prompt?: string;
  state?: PromptState;
  model?: string;
  route?: string;
  seed?: number;
  env?: string;
}

export type RenderedPrompt = Omit<AssembledPrompt, "usesTools">;

/** A prompt or a fragment as text. */
export interface Content {
  version: VersionSummary;
  /** The model's own file, else the generic one, as authored. */
  source: string;
  /** With fragments inlined and model and environment blocks settled. Variables and `{{#if}}` stay. */
  compiled: string;
  /** The variant that applied, or "generic". */
  model: string;
  /** The prompt's, with that variant's over them. */
  parameters: ModelSettings;
}

export interface VersionDiff {
  from: VersionSummary;
  to: VersionSummary;
  bump: Bump | "none";
  changes: { bump: Bump; path: string[]; message: string; diff?: string }[];
  /** The unified diff of the source files, or for packs of the prompts' texts. */
  diff: string;
}

export interface AliasMove {
  alias: string;
  /** Absent where the alias was removed. */
  versionId?: string;
  version?: string;
  author?: string;
  /** The name of the key that moved it, if the caller named another author. */
  keyName?: string;
  at: string;
}

export interface DraftInput {
  kind?: Exclude<ArtifactKind, "pack">;
  files: SourceFiles;
  author?: string;
  /** The `etag` of the draft that this one replaces, or null if there must be none. A mismatch is a conflict. */
  ifMatch?: string | null;
  /** Selects the version that these files came from, or were merged with. A new draft's default is the latest; a saved one keeps its own. */
  base?: string;
}

export interface IfMatch {
  /** The `etag` that the draft must still have. A mismatch is a conflict. */
  ifMatch?: string;
}

export interface Draft {
  namespace: string;
  name: string;
  kind: Exclude<ArtifactKind, "pack">;
  files: SourceFiles;
  author?: string;
  etag: string;
  updatedAt: string;
  /** The version that it came from. Absent if the name had none. */
  base?: string;
  /** The latest version, if that has edits that came after `base`. Publishing the draft would undo them. */
  behind?: string;
}

export interface PublishDraftOptions extends PublishOptions, IfMatch, DryRun {
  /** Confirms that the draft replaces this version, which it is `behind`. */
  supersede?: string;
}

export interface Preview {
  /** Absent if there is an error. A fragment's pack has one prompt, which is that fragment. */
  pack?: Pack;
  /** The same pack. Its metadata also says which text comes from which fragment, for a view that shows origins. */
  marked?: Pack;
  diagnostics: HubDiagnostic[];
}

export interface Grant {
  /** A namespace; or `acme/*`, for `acme` and those below it; or `*`. */
  namespace: string;
  level: AccessLevel;
}

export interface Key {
  id: string;
  name: string;
  grants: Grant[];
  createdAt: string;
  revokedAt?: string;
  expiresAt?: string;
  /** To within a minute. */
  lastUsedAt?: string;
}

/** One line of an export. Only a hub reads what is inside. */
export type ExportRecord = { type: string } & Record<string, unknown>;

export interface ImportResult {
  imported: number;
  /** What the hub had already. */
  skipped: number;
  /** What was left out, each with the reason. */
  failed: { item: string; reason: string }[];
}
