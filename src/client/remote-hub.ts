import type {
  Asset,
  AssetInput,
  DraftInput,
  ExportRecord,
  Grant,
  HubApi,
  MoveOptions,
  Paging,
  PublishInput,
  PublishItem,
  RenderInput,
  SearchQuery,
} from "./api.js";
import { HubError } from "./hub-error.js";
import { importRecords, streamRecords } from "./remote-transfer.js";
import { type RemoteHubOptions, Transport } from "./transport.js";

type Result<Name extends keyof HubApi> = ReturnType<HubApi[Name]>;
type Argument<Name extends keyof HubApi, Index extends number> = Parameters<HubApi[Name]>[Index];

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_zero, index) => binary.charCodeAt(index));
}

/**
 * A hub over HTTP, on `fetch` alone.
 *
 * @example
 * await new RemoteHub({ url, apiKey }).setAlias("acme/greet:1.0.0", "production");
 */
export class RemoteHub implements HubApi {
  private readonly transport: Transport;

  constructor(options: RemoteHubOptions) {
    this.transport = new Transport(options);
  }

  whoami(): Result<"whoami"> {
    return this.transport.call("whoami");
  }

  listNamespaces(): Result<"listNamespaces"> {
    return this.transport.call("listNamespaces");
  }

  setNamespace(namespace: string, settings: Argument<"setNamespace", 1>): Result<"setNamespace"> {
    return this.transport.call("setNamespace", { namespace }, settings);
  }

  listEnvironments(namespace: string): Result<"listEnvironments"> {
    return this.transport.call("listEnvironments", { namespace });
  }

  setEnvironment(namespace: string, env: string, vars: Record<string, unknown> | null): Result<"setEnvironment"> {
    return this.transport.call("setEnvironment", { namespace, env }, { vars });
  }

  publish(input: PublishInput): Result<"publish"> {
    return this.transport.call("publish", {}, input);
  }

  publishAll(items: PublishItem[], options?: Argument<"publishAll", 1>): Result<"publishAll"> {
    return this.transport.call("publishAll", {}, { ...options, items });
  }

  stage(items: PublishItem[]): Result<"stage"> {
    return this.transport.call("stage", {}, { items });
  }

  resolve(ref: string): Result<"resolve"> {
    return this.transport.call("resolve", { ref });
  }

  pull(ref: string, options?: Argument<"pull", 1>): Result<"pull"> {
    return this.transport.call("pull", { ref, env: options?.env, format: options?.format });
  }

  content(ref: string, options?: Argument<"content", 1>): Result<"content"> {
    return this.transport.call("content", { ref, model: options?.model, env: options?.env });
  }

  render(ref: string, input: RenderInput = {}): Result<"render"> {
    return this.transport.call("render", { ref }, input);
  }

  search(query: SearchQuery = {}): Result<"search"> {
    return this.transport.call("search", query);
  }

  listVersions(ref?: string, paging?: Paging): Result<"listVersions"> {
    return this.transport.call("listVersions", { ref, ...paging });
  }

  diff(ref: string, from: string, to?: string): Result<"diff"> {
    return this.transport.call("diff", { ref, from, to });
  }

  rollback(ref: string, options: Argument<"rollback", 1> = {}): Result<"rollback"> {
    return this.transport.call("rollback", { ref }, options);
  }

  remove(ref: string, { all }: Argument<"remove", 1> = {}): Result<"remove"> {
    return this.transport.call("remove", { ref, all: all ? "true" : undefined });
  }

  dependants(ref: string, paging?: Paging): Result<"dependants"> {
    return this.transport.call("dependants", { ref, ...paging });
  }

  setAlias(ref: string, alias: string, options?: MoveOptions): Result<"setAlias"> {
    return this.transport.call("setAlias", { ref, alias, author: options?.author, expect: options?.expect });
  }

  removeAlias(ref: string, alias: string, options?: MoveOptions): Result<"removeAlias"> {
    return this.transport.call("removeAlias", { ref, alias, author: options?.author, expect: options?.expect });
  }

  aliasHistory(ref: string, alias?: string, paging?: Paging): Result<"aliasHistory"> {
    return this.transport.call("aliasHistory", { ref, alias, ...paging });
  }

  listDrafts(namespace?: string): Result<"listDrafts"> {
    return this.transport.call("listDrafts", { namespace });
  }

  getDraft(ref: string): Result<"getDraft"> {
    return this.transport.call("getDraft", { ref });
  }

  saveDraft(ref: string, draft: DraftInput): Result<"saveDraft"> {
    return this.transport.call("saveDraft", { ref }, draft);
  }

  removeDraft(ref: string, { ifMatch }: Argument<"removeDraft", 1> = {}): Result<"removeDraft"> {
    return this.transport.call("removeDraft", { ref, ifMatch });
  }

  previewDraft(ref: string, options: Argument<"previewDraft", 1> = {}): Result<"previewDraft"> {
    return this.transport.call("previewDraft", { ref }, options);
  }

  publishDraft(ref: string, options: Argument<"publishDraft", 1> = {}): Result<"publishDraft"> {
    return this.transport.call("publishDraft", { ref }, options);
  }

  lock(namespaces: string[], references: string[]): Result<"lock"> {
    return this.transport.call("lock", {}, { namespaces, references });
  }

  async addAsset(ref: string, asset: AssetInput, data: Uint8Array): Result<"addAsset"> {
    if (!(data instanceof Uint8Array)) throw new HubError("hub-invalid", "An asset's data must be a Uint8Array.");
    return this.transport.call("addAsset", { ref, ...asset, metadata: JSON.stringify(asset?.metadata) }, data);
  }

  async readAsset(ref: string, id: string): Result<"readAsset"> {
    type Answer = { asset: Asset } & ({ url: string } | { base64: string });
    const answer = await this.transport.call<Answer>("readAsset", { ref, id });
    return "url" in answer ? answer : { asset: answer.asset, data: fromBase64(answer.base64) };
  }

  startUpload(ref: string, asset: Argument<"startUpload", 1>): Result<"startUpload"> {
    return this.transport.call("startUpload", { ref }, asset);
  }

  finishUpload(ref: string, id: string): Result<"finishUpload"> {
    return this.transport.call("finishUpload", { ref, id });
  }

  async createKey(name: string, grants: Grant[], options?: Argument<"createKey", 2>): Result<"createKey"> {
    const key: Awaited<Result<"createKey">> = await this.transport.call("createKey", {}, { ...options, name, grants });
    if (key.expiresAt !== undefined || (options?.expiresAt ?? undefined) === undefined) return key;
    // A hub of the first release ignores the field, and makes a key that lasts for ever.
    await this.revokeKey(key.id);
    throw new HubError("hub-invalid", "This hub's keys cannot expire, so the new key was revoked. Upgrade the hub.");
  }

  listKeys(): Result<"listKeys"> {
    return this.transport.call("listKeys");
  }

  revokeKey(id: string): Result<"revokeKey"> {
    return this.transport.call("revokeKey", { id });
  }

  auditLog(query: Argument<"auditLog", 0> = {}): Result<"auditLog"> {
    return this.transport.call("auditLog", query);
  }

  createWebhook(webhook: Argument<"createWebhook", 0>): Result<"createWebhook"> {
    return this.transport.call("createWebhook", {}, webhook);
  }

  listWebhooks(): Result<"listWebhooks"> {
    return this.transport.call("listWebhooks");
  }

  removeWebhook(id: string): Result<"removeWebhook"> {
    return this.transport.call("removeWebhook", { id });
  }

  listDeliveries(id: string, paging?: Paging): Result<"listDeliveries"> {
    return this.transport.call("listDeliveries", { id, ...paging });
  }

  exportRecords(paging: Paging = {}): Result<"exportRecords"> {
    return this.transport.call("exportRecords", paging);
  }

  streamRecords(): Result<"streamRecords"> {
    return streamRecords(this.transport);
  }

  importRecords(records: ExportRecord[]): Result<"importRecords"> {
    return importRecords(this.transport, records);
  }

  importPromptdb(versions: unknown[]): Result<"importPromptdb"> {
    return this.transport.call("importPromptdb", {}, { versions });
  }
}
