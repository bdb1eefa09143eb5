import { join, resolve } from "node:path";
import { HubError } from "../client/hub-error.js";
import { localBlobs } from "./blobs/local.js";
import { s3Blobs } from "./blobs/s3.js";
import { openDatabase } from "./database/open.js";
import { invalid } from "./errors.js";
import { JobPool } from "./jobs/pool.js";
import type { HubOptions } from "./options.js";
import { Store } from "./store/store.js";
import { Reach } from "./webhooks/reach.js";

/** A `HubError` says all that matters, so its stack is left out. */
const printError = (error: unknown): void =>
  console.error(error instanceof HubError ? `promptpack: ${error.message}` : error);

export async function openStore(options: HubOptions): Promise<Store> {
  const { data = ".promptpack", timeLimitMs = 10_000, ioTimeoutMs = 10_000, onError = printError } = options;
  if (!(ioTimeoutMs >= 1 && ioTimeoutMs <= 1e8)) throw invalid("ioTimeoutMs must be from 1 to 100,000,000.");
  const timeoutMs = Math.ceil(ioTimeoutMs);
  const reach = new Reach(options.webhookAllow);
  const blobs = options.s3
    ? await s3Blobs(options.s3, timeoutMs, onError)
    : localBlobs(resolve(options.blobRoot ?? join(data, "blobs")), timeoutMs);
  const url = options.databaseUrl ?? `sqlite:///${resolve(data, "hub.sqlite3")}`;
  const engine = await openDatabase(url, { timeoutMs, onError }).catch((error: unknown) => {
    blobs.close();
    throw error;
  });
  return Store.over({ engine, blobs, pool: new JobPool(timeLimitMs, onError), reach, timeoutMs, onError });
}
