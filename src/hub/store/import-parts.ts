import { createHash } from "node:crypto";
import type { Asset, ExportRecord } from "../../client/api.js";
import { PART_BYTES } from "../../client/parts.js";
import type { Values } from "../../runtime/values.js";
import { invalid } from "../errors.js";
import { integerWhere, OBJECT, TEXT } from "../shape.js";
import { assetKey } from "./assets.js";
import { ID } from "./records.js";
import type { Store } from "./store.js";

/** Parts wait here, where any server finds them, for the record that closes them. */
export const PARTS_FOLDER = "promptpack-imports";
/** Enough for the largest asset, of 5 GB. */
const INDEX = integerWhere("a whole number up to 2,000", (index) => index >= 0 && index <= 2000);
/** A record is parsed whole, and more parts than this would not fit in one string. */
const MOST_JOINED_PARTS = 170;

const partKey = (id: string, index: number): string => `${PARTS_FOLDER}/${id}.${index}`;

const hasAsset = async ({ db }: Store, id: string): Promise<boolean> =>
  (await db.selectFrom("pp_assets").select("id").where("id", "=", id).executeTakeFirst()) !== undefined;

export async function keepPart(store: Store, record: ExportRecord): Promise<void> {
  const id = ID.check(record.id, "id");
  const key = partKey(id, INDEX.check(record.index, "index"));
  if (!(await hasAsset(store, id))) await store.blobs.put(key, Buffer.from(TEXT.check(record.data, "data"), "base64"));
}

async function* partsOf({ blobs }: Store, id: string, count: number): AsyncGenerator<Uint8Array> {
  for (let index = 0; index < count; index++) {
    const part = await blobs.read(partKey(id, index), 0, PART_BYTES);
    if (!part) throw invalid(`its part ${index + 1} of ${count} has not been imported`);
    yield part;
  }
}

async function dropParts({ blobs, onError }: Store, id: string, count: number): Promise<void> {
  try {
    for (let index = 0; index < count; index++) await blobs.remove(partKey(id, index));
  } catch (error) {
    // The sweep removes what stays.
    onError(error);
  }
}

/** The record whose JSON came in parts. */
export async function joined(store: Store, record: ExportRecord): Promise<ExportRecord> {
  const id = ID.check(record.id, "id");
  const count = INDEX.check(record.parts, "parts");
  if (count > MOST_JOINED_PARTS) throw invalid("it is too large for one record");
  const parts: Uint8Array[] = [];
  for await (const part of partsOf(store, id, count)) parts.push(part);
  await dropParts(store, id, count);
  let whole: unknown;
  try {
    whole = JSON.parse(Buffer.concat(parts).toString());
  } catch {
    throw invalid("its parts do not make JSON");
  }
  return OBJECT.check(whole, "The record") as ExportRecord;
}

/** Holds the last chunk back until the hash is known, so that no storage ever gets the whole of a wrong asset. */
async function* verified(chunks: AsyncIterable<Uint8Array> | Uint8Array[], asset: Asset): AsyncGenerator<Uint8Array> {
  const hash = createHash("sha256");
  let size = 0;
  let last: Uint8Array | undefined;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > asset.size) break;
    if (last) yield last;
    hash.update(chunk);
    last = chunk;
  }
  if (size !== asset.size || hash.digest("hex") !== asset.sha256) throw invalid("its bytes do not match its hash");
  if (last) yield last;
}

/** Puts an asset's bytes into this hub's storage, and gives its row for there. */
export async function withBlob(store: Store, row: Values, { data, parts }: ExportRecord): Promise<Values> {
  const { blobs } = store;
  const asset: Asset = JSON.parse(`${row.info}`);
  if (asset.id !== row.id || asset.versionId !== row.version_id) throw invalid("its bytes do not match its hash");
  const key = assetKey(asset.versionId, asset.id);
  const isNew = !(await hasAsset(store, asset.id));
  if (parts === undefined) {
    const inline = Buffer.from(typeof data === "string" ? data : "", "base64");
    for await (const bytes of verified([inline], asset)) if (isNew) await blobs.put(key, bytes);
  } else if (isNew) {
    const count = INDEX.check(parts, "parts");
    if (count !== Math.ceil(asset.size / PART_BYTES)) throw invalid("its number of parts does not match its size");
    await blobs.put(key, { size: asset.size, chunks: verified(partsOf(store, asset.id, count), asset) });
    await dropParts(store, asset.id, count);
  }
  return { ...row, info: JSON.stringify({ ...asset, storage: { backend: blobs.backend, bucket: blobs.bucket, key } }) };
}

/** The bytes go in before the row does. Those of an asset that was then refused, such as a removed version's, must not stay. */
export async function dropBlobIfRefused(store: Store, row: Values): Promise<void> {
  if (await hasAsset(store, `${row.id}`)) return;
  await store.blobs.remove(assetKey(`${row.version_id}`, `${row.id}`)).catch(store.onError);
}
