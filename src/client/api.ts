import type { Lockfile, Pack } from "../format/index.js";
import type {
  AliasMove,
  Asset,
  AssetInput,
  Content,
  Draft,
  DraftInput,
  DryRun,
  ExportRecord,
  Grant,
  IfMatch,
  ImportResult,
  Key,
  MovedVersion,
  MoveOptions,
  Namespace,
  Page,
  Paging,
  Preview,
  PublishDraftOptions,
  PublishInput,
  PublishItem,
  PublishOptions,
  PublishResult,
  PullOptions,
  RenderedPrompt,
  RenderInput,
  SearchQuery,
  Version,
  VersionDiff,
  VersionSummary,
} from "./api-data.js";
import type { AuditEvent, AuditFilter, Delivery, Webhook, WebhookInput } from "./audit.js";

export type * from "./api-data.js";
export type { AuditAction, AuditEvent, AuditFilter, Delivery, Webhook, WebhookInput } from "./audit.js";

/**
 * All that a hub does, in a library or over HTTP. A `ref` is `namespace/name[:selector]`. Each method checks its
 * arguments, whatever their types, and throws a `HubError`. To a key that cannot read it, a namespace does not exist.
 */
export interface HubApi {
  /** The key in use. */
  whoami(): Promise<Pick<Key, "name" | "grants">>;

  listNamespaces(): Promise<Namespace[]>;
  /** Creates or changes it. Needs admin. A first publish creates a private one. */
  setNamespace(name: string, settings: Partial<Omit<Namespace, "name">>): Promise<Namespace>;
  /** The variables that each environment fixes, by environment. */
  listEnvironments(namespace: string): Promise<Record<string, Record<string, unknown>>>;
  /** Null removes it. */
  setEnvironment(namespace: string, env: string, vars: Record<string, unknown> | null): Promise<void>;

  publish(input: PublishInput): Promise<PublishResult>;
  /** Publishes every item, in order, or none. An item may import those before it. The items of each `staged` id come first. */
  publishAll(items: PublishItem[], options?: DryRun & { staged?: string[] }): Promise<PublishResult[]>;
  /** Keeps items for this key's `publishAll` within the hour, where one request cannot hold them all. */
  stage(items: PublishItem[]): Promise<{ id: string }>;
  /** While the hub does not change, equal calls give the same frozen object. */
  resolve(ref: string): Promise<Version>;
  /** The compiled pack. A prompt's has that prompt alone, under its name in the hub. A version with environment blocks needs `env`, here and in the next two. */
  pull(ref: string, options?: PullOptions): Promise<{ version: VersionSummary; pack: Pack }>;
  content(ref: string, options?: { model?: string; env?: string }): Promise<Content>;
  render(ref: string, input?: RenderInput): Promise<{ version: VersionSummary; prompt: RenderedPrompt }>;

  /** The latest version of each name that matches, by namespace and name. */
  search(query?: SearchQuery): Promise<Page<VersionSummary>>;
  /** Of one name, or without `ref` of all: by namespace and name, then newest first. */
  listVersions(ref?: string, paging?: Paging): Promise<Page<VersionSummary>>;
  /** `from` and `to` are selectors. `to` defaults to `latest`. */
  diff(ref: string, from: string, to?: string): Promise<VersionDiff>;
  /** Publishes what `ref` selects again, with its pins, as a new version. */
  rollback(
    ref: string,
    options?: Pick<PublishOptions, "author" | "changelog" | "alias" | "expect">,
  ): Promise<MovedVersion>;
  /** One version, or with `all` and no selector every one. Refused while another version imports it. Gives how many went. */
  remove(ref: string, options?: { all?: boolean }): Promise<{ removed: number }>;
  /** The versions that import a fragment: any version of it, or the one that a selector picks. */
  dependants(ref: string, paging?: Paging): Promise<Page<VersionSummary>>;

  /** Points the alias at what `ref` selects. */
  setAlias(ref: string, alias: string, options?: MoveOptions): Promise<MovedVersion>;
  removeAlias(ref: string, alias: string, options?: MoveOptions): Promise<void>;
  /** Newest first. */
  aliasHistory(ref: string, alias?: string, paging?: Paging): Promise<Page<AliasMove>>;

  listDrafts(namespace?: string): Promise<Omit<Draft, "files">[]>;
  getDraft(ref: string): Promise<Draft>;
  /** A draft need not compile. Only writers see it. */
  saveDraft(ref: string, draft: DraftInput): Promise<Draft>;
  removeDraft(ref: string, options?: IfMatch): Promise<void>;
  /** Compiles the saved draft, or else these files in its place. */
  previewDraft(ref: string, options?: { env?: string } & Partial<Pick<DraftInput, "files" | "kind">>): Promise<Preview>;
  /** Publishes the draft, and removes it. One that is `behind` is refused until it is merged or confirmed. */
  publishDraft(ref: string, options?: PublishDraftOptions): Promise<PublishResult>;

  /** Resolves each `name@range` in the namespaces in turn. A name may hold variables. What is not found is `missing`. */
  lock(namespaces: string[], references: string[]): Promise<{ lockfile: Lockfile; missing: string[] }>;

  /** The same name and bytes again give the asset that is there. */
  addAsset(ref: string, asset: AssetInput, data: Uint8Array): Promise<Asset>;
  /** From S3, a large asset comes as a presigned URL. */
  readAsset(ref: string, id: string): Promise<{ asset: Asset } & ({ data: Uint8Array } | { url: string })>;
  /** With S3 only: a presigned URL to PUT the bytes to, before `finishUpload`. */
  startUpload(ref: string, asset: AssetInput & Pick<Asset, "size" | "sha256">): Promise<{ id: string; url: string }>;
  finishUpload(ref: string, id: string): Promise<Asset>;

  /** The secret is given only this once. Needs admin wherever the new key has a grant. */
  createKey(name: string, grants: Grant[], options?: Pick<Key, "expiresAt">): Promise<Key & { secret: string }>;
  listKeys(): Promise<Key[]>;
  revokeKey(id: string): Promise<Key>;

  /** Newest first, from the namespaces where the key can write. Changes to settings, keys and webhooks need admin. */
  auditLog(query?: AuditFilter & Paging): Promise<Page<AuditEvent>>;
  /** The signing secret is given only this once. These four need admin of the webhook's namespace. */
  createWebhook(webhook: WebhookInput): Promise<Webhook & { secret: string }>;
  listWebhooks(): Promise<Webhook[]>;
  removeWebhook(id: string): Promise<void>;
  /** Newest first. */
  listDeliveries(webhookId: string, paging?: Paging): Promise<Page<Delivery>>;

  /** Everything, keys' hashes too, in the order that `importRecords` needs. The last record counts the others. These four need admin of `*`. */
  exportRecords(paging?: Paging): Promise<Page<ExportRecord>>;
  /** The same records in one response, which works behind any load balancer. Either way they are one snapshot. */
  streamRecords(): Promise<AsyncIterable<ExportRecord>>;
  importRecords(records: ExportRecord[]): Promise<ImportResult>;
  /** Takes promptdb's `/versions` list, whole or in parts, with ids, revisions and aliases. */
  importPromptdb(versions: unknown[]): Promise<ImportResult>;
}
