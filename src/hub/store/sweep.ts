import { assetKey, UPLOAD_LIFE_MS, UPLOADS_FOLDER, uploadKey } from "./assets.js";
import { PARTS_FOLDER } from "./import-parts.js";
import type { Store } from "./store.js";

const SWEEP_EVERY_MS = 3_600_000;
const MOST_AT_ONCE = 1000;

/** Removes what uploads and imports that nobody finished have left in the storage. */
async function sweep(store: Store): Promise<void> {
  const { db, blobs } = store;
  // An hour later than the last moment to finish one, so that none is swept while it is being finished.
  const limit = new Date(Date.now() - UPLOAD_LIFE_MS - SWEEP_EVERY_MS);
  const abandoned = await db
    .selectFrom("pp_assets")
    .select(["id", "version_id"])
    .where("is_complete", "=", 0)
    .where("created_at", "<", limit.toISOString())
    .limit(MOST_AT_ONCE)
    .execute();
  for (const { id, version_id } of abandoned) {
    await blobs.remove(uploadKey(id));
    await blobs.remove(assetKey(version_id, id));
    await store.write((db) => db.deleteFrom("pp_assets").where("id", "=", id).where("is_complete", "=", 0).execute());
  }

  // A presigned URL still works after its upload is finished. The bucket may be shared, so only known ids count.
  for await (const key of blobs.olderThan(UPLOADS_FOLDER, limit)) {
    const id = key.slice(UPLOADS_FOLDER.length + 1);
    if (await db.selectFrom("pp_assets").select("id").where("id", "=", id).executeTakeFirst()) await blobs.remove(key);
  }
  for await (const key of blobs.olderThan(PARTS_FOLDER, limit)) await blobs.remove(key);
}

/** Sweeps every hour, until it is closed. */
export class Sweeper {
  private readonly timer = setInterval(() => this.run(), SWEEP_EVERY_MS).unref();
  private isClosed = false;

  constructor(private readonly store: Store) {}

  /** It never throws. Closing the hub cuts a sweep short, which is no failure. */
  run(): Promise<void> {
    return sweep(this.store).catch((error: unknown) => {
      if (!this.isClosed) this.store.onError(error);
    });
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.timer);
  }
}
