import type { HubApi } from "../client/api.js";
import { Unavailable } from "./errors.js";
import { openStore } from "./open-store.js";
import type { HubOptions } from "./options.js";
import { RateLimits } from "./rate-limits.js";
import { SignIns } from "./sign-ins.js";
import { type Caller, type Context, OWNER } from "./store/access.js";
import { aliasHistory, removeAlias, setAlias } from "./store/aliases.js";
import { addAsset, finishUpload, readAsset, startUpload } from "./store/assets.js";
import { auditLog } from "./store/audit.js";
import { getDraft, listDrafts, previewDraft, publishDraft, removeDraft, saveDraft } from "./store/drafts.js";
import { exportRecords, streamRecords } from "./store/export.js";
import { lock } from "./store/imports.js";
import { createKey, ensureAdminKey, listKeys, revokeKey } from "./store/keys.js";
import { dependants, listVersions, search } from "./store/lists.js";
import { listEnvironments, listNamespaces, setEnvironment, setNamespace } from "./store/namespaces.js";
import { importPromptdb } from "./store/promptdb-import.js";
import { publish, publishAll, rollback } from "./store/publish.js";
import { content, diff, pull, render } from "./store/reading.js";
import { remove } from "./store/removal.js";
import { stage } from "./store/staging.js";
import type { Store } from "./store/store.js";
import { Sweeper } from "./store/sweep.js";
import { importRecords } from "./store/transfer.js";
import { resolve } from "./store/versions.js";
import { createWebhook, listDeliveries, listWebhooks, removeWebhook } from "./store/webhooks.js";
import { withTwins } from "./views.js";
import { withDeadline } from "./waiting.js";
import { WebhookSender } from "./webhooks/sender.js";

/** An open hub, with every right. */
export interface Hub extends HubApi {
  /** The hub as this key sees it. Ask again for each request, since a key can be revoked. With the caller's `address`, the rate limits apply. */
  authenticate(secret: string | undefined, address?: string): Promise<HubApi>;
  /** Registers this secret as an admin key. Without one, it makes a first key if there is none, and gives its secret. */
  ensureAdminKey(secret?: string): Promise<string | undefined>;
  /** Sends the webhooks that are due, from now until `close`. `createHubApp` and `serveHub` call it. */
  sendWebhooks(): void;
  /** Throws if the database does not answer, or if a disk is full. */
  health(): Promise<void>;
  /** @internal Removes what abandoned uploads and imports left. It runs by itself every hour. */
  sweep(): Promise<void>;
  close(): Promise<void>;
}

const OPERATIONS: {
  [Name in keyof HubApi]: (context: Context, ...args: Parameters<HubApi[Name]>) => ReturnType<HubApi[Name]>;
} = {
  whoami: async ({ caller: { name, grants } }) => ({ name, grants }),
  listNamespaces,
  setNamespace,
  listEnvironments,
  setEnvironment,
  publish,
  publishAll,
  stage,
  resolve,
  pull,
  content,
  render,
  search,
  listVersions,
  diff,
  rollback,
  remove,
  dependants,
  lock,
  setAlias,
  removeAlias,
  aliasHistory,
  listDrafts,
  getDraft,
  saveDraft,
  removeDraft,
  previewDraft,
  publishDraft,
  addAsset,
  readAsset,
  startUpload,
  finishUpload,
  createKey,
  listKeys,
  revokeKey,
  auditLog,
  createWebhook,
  listWebhooks,
  removeWebhook,
  listDeliveries,
  exportRecords,
  streamRecords,
  importRecords,
  importPromptdb,
};

const HEALTH_MS = 3000;
/** How long closing waits to note the keys' last uses and the webhooks' last answers. */
const LAST_WRITES_MS = 2000;

function viewOf({ store, caller }: Context, signal?: AbortSignal): HubApi {
  const context = { store: store.for(caller.id, signal), caller };
  const methods = Object.entries(OPERATIONS).map(([name, operation]) => [
    name,
    (...args: unknown[]) => Reflect.apply(operation, undefined, [context, ...args]),
  ]);
  return Object.fromEntries(methods);
}

const keyView = (store: Store, caller: Caller, epoch: number): HubApi =>
  withTwins(viewOf({ store, caller }), {
    untilAborted: (signal) => viewOf({ store, caller }, signal),
    asAuthenticated: viewOf({ store: store.asOf(epoch), caller }),
  });

const silence = (): Unavailable => new Unavailable("The database does not answer.");

/**
 * Opens a hub's database and blobs, and creates or migrates them as needed. It needs no server.
 *
 * @example
 * const hub = await openHub({ data: ".promptpack" });
 * await hub.publish({ namespace: "acme", name: "greet", files: { "greet.md": "Hello {{name}}." } });
 * await hub.close();
 */
export async function openHub(options: HubOptions = {}): Promise<Hub> {
  const store = await openStore(options);
  const signIns = new SignIns(store, new RateLimits(options), (key, epoch) => keyView(store, key, epoch));
  const sender = new WebhookSender(store);
  const sweeper = new Sweeper(store);
  const hub: Hub = {
    ...viewOf({ store, caller: OWNER }),
    authenticate: (secret, address) => signIns.viewOf(secret, address),
    ensureAdminKey: (secret) => ensureAdminKey(store, secret),
    sendWebhooks: () => sender.start(),
    health: () => withDeadline(store.checkHealth(), HEALTH_MS, silence),
    sweep: () => sweeper.run(),
    async close() {
      sweeper.close();
      await withDeadline(Promise.all([signIns.close(), sender.close()]), LAST_WRITES_MS, silence).catch(store.onError);
      await store.close();
    },
  };
  return withTwins(hub, { untilAborted: (signal) => viewOf({ store, caller: OWNER }, signal) });
}
