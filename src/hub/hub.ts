import { join, resolve as resolvePath } from "node:path";
import type { HubApi } from "../client/api.js";
import { localBlobs } from "./blobs/local.js";
import { s3Blobs } from "./blobs/s3.js";
import { JobPool } from "./jobs/pool.js";
import type { HubOptions } from "./options.js";
import { type Caller, type Context, OWNER } from "./store/access.js";
import { aliasHistory, removeAlias, setAlias } from "./store/aliases.js";
import { addAsset, finishUpload, readAsset, startUpload } from "./store/assets.js";
import { auditLog } from "./store/audit.js";
import { openDatabase } from "./store/database.js";
import { getDraft, listDrafts, previewDraft, publishDraft, removeDraft, saveDraft } from "./store/drafts.js";
import { lock } from "./store/imports.js";
import { KeyUses } from "./store/key-uses.js";
import { authenticate, createKey, ensureAdminKey, listKeys, revokeKey } from "./store/keys.js";
import { dependants, listVersions, search } from "./store/lists.js";
import { listEnvironments, listNamespaces, setEnvironment, setNamespace } from "./store/namespaces.js";
import { importPromptdb } from "./store/promptdb-import.js";
import { publish, publishAll, rollback } from "./store/publish.js";
import { content, diff, pull, render } from "./store/reading.js";
import { remove } from "./store/removal.js";
import { stage } from "./store/staging.js";
import { Store } from "./store/store.js";
import { exportRecords, importRecords } from "./store/transfer.js";
import { resolve } from "./store/versions.js";

/** An open hub, with every right. */
export interface Hub extends HubApi {
  /** The hub as this key sees it. Ask again for each request, since a key can be revoked. */
  authenticate(secret: string | undefined): Promise<HubApi>;
  /** Registers this secret as an admin key. Without one, it makes a first key if there is none, and gives its secret. */
  ensureAdminKey(secret?: string): Promise<string | undefined>;
  /** Throws if the database does not answer. */
  health(): Promise<void>;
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
  exportRecords,
  importRecords,
  importPromptdb,
};

function viewOf(context: Context): HubApi {
  const methods = Object.entries(OPERATIONS).map(([name, operation]) => [
    name,
    (...args: unknown[]) => Reflect.apply(operation, undefined, [context, ...args]),
  ]);
  return Object.fromEntries(methods);
}

/** Opens a hub's database and blobs, and creates or migrates them as needed. It needs no server. */
export async function openHub(options: HubOptions = {}): Promise<Hub> {
  const { data = ".promptpack", timeLimitMs = 10_000, onError = console.error } = options;
  const blobs = options.s3
    ? await s3Blobs(options.s3)
    : localBlobs(resolvePath(options.blobRoot ?? join(data, "blobs")));
  const db = await openDatabase(options.databaseUrl ?? `sqlite:///${resolvePath(data, "hub.sqlite3")}`, onError);
  const store = new Store(db, blobs, new JobPool(timeLimitMs, onError), onError);
  const views = new WeakMap<Caller, HubApi>();
  const uses = new KeyUses(store);
  return {
    ...viewOf({ store, caller: OWNER }),
    async authenticate(secret) {
      const caller = await authenticate(store, secret);
      uses.note(caller.id);
      const view = views.get(caller) ?? viewOf({ store, caller });
      views.set(caller, view);
      return view;
    },
    ensureAdminKey: (secret) => ensureAdminKey(store, secret),
    health: async () => void (await store.epoch()),
    async close() {
      await uses.close();
      await Promise.all([store.jobs.close(), db.destroy()]);
    },
  };
}
