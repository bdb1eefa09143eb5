import { createHash, randomUUID } from "node:crypto";
import type { Asset, AssetInput, HubApi } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { parseReference } from "../../client/reference.js";
import { sha256Hex } from "../../support/sha256.js";
import { type Blobs, piecesOf } from "../blobs/blobs.js";
import { conflict, invalid, notFound } from "../errors.js";
import { described, fields, integerWhere, map, textWhere, type ValueOf } from "../shape.js";
import { type Context, need } from "./access.js";
import { type NewEvent, record } from "./audit.js";
import { LINE, line } from "./input.js";
import { now } from "./store.js";
import type { VersionRow } from "./tables.js";
import { assetsOf, liveVersions, readVersion } from "./versions.js";

/** From this size on, S3 serves an asset itself. */
const LARGE = 1_000_000;
/** The most that S3 takes in one PUT. */
const LARGEST = 5_000_000_000;
/** How long after its start an upload can be finished. */
export const UPLOAD_LIFE_MS = 12 * 3_600_000;
const PIECE_BYTES = 8_000_000;

const MEDIA_TYPE = textWhere(
  "a media type, such as image/png",
  (type) => type.length <= 256 && /^[\w.+-]+\/[\w.+-]+(?:;[ -~]*)?$/.test(type),
);
export const ASSET_DETAILS = { kind: LINE, contentType: MEDIA_TYPE, metadata: map(line(2000)) };
const ASSET_INPUT = fields({ name: LINE }, ASSET_DETAILS);
export const UPLOAD_INPUT = fields(
  {
    name: LINE,
    size: integerWhere("the number of bytes, up to 5 GB", (size) => size >= 0 && size <= LARGEST),
    sha256: described(
      "In hex.",
      textWhere("64 lower-case hex digits", (hash) => /^[\da-f]{64}$/.test(hash)),
    ),
  },
  ASSET_DETAILS,
);

export const assetKey = (versionId: string, id: string): string => `assets/${versionId}/${id}`;
export const UPLOADS_FOLDER = "uploads";
export const uploadKey = (id: string): string => `${UPLOADS_FOLDER}/${id}`;

async function writableVersion(context: Context, ref: string): Promise<VersionRow> {
  need(context, "write", parseReference(ref).namespace);
  return readVersion(context, ref);
}

function describe({ store: { blobs } }: Context, version: VersionRow, input: ValueOf<typeof UPLOAD_INPUT>): Asset {
  const { name, kind = "attachment", contentType = "application/octet-stream", size, sha256, metadata = {} } = input;
  const id = randomUUID();
  return {
    id,
    versionId: version.id,
    name,
    kind,
    contentType,
    size,
    sha256,
    metadata,
    storage: { backend: blobs.backend, bucket: blobs.bucket, key: assetKey(version.id, id) },
    createdAt: now(),
  };
}

export const assetEvent = (
  action: "asset.add" | "asset.remove",
  { namespace, artifact, version }: Pick<VersionRow, "namespace" | "artifact" | "version">,
  { id, versionId, name, kind, size, sha256 }: Asset,
): NewEvent => ({
  action,
  namespace,
  subject: artifact,
  details: { version, versionId, assetId: id, name, kind, size, sha256 },
});

async function insert(
  { store, caller }: Context,
  version: VersionRow,
  asset: Asset,
  isComplete: boolean,
): Promise<void> {
  await store.write(async (db) => {
    if (!(await liveVersions(db, version.artifact).select("id").where("id", "=", version.id).executeTakeFirst())) {
      throw conflict(`${version.artifact}:${version.version} was removed a moment ago.`);
    }
    const row = {
      id: asset.id,
      version_id: version.id,
      info: JSON.stringify(asset),
      created_at: asset.createdAt,
      is_complete: Number(isComplete),
    };
    await db
      .insertInto("pp_assets")
      .values(row)
      .onConflict((clash) => clash.column("id").doUpdateSet(row))
      .execute();
    if (isComplete) await record({ db, caller }, assetEvent("asset.add", version, asset));
  });
}

export async function addAsset(context: Context, ref: string, input: AssetInput, data: Uint8Array): Promise<Asset> {
  const version = await writableVersion(context, ref);
  if (!(data instanceof Uint8Array)) throw invalid("An asset's data must be bytes.");
  const asset = describe(context, version, {
    ...ASSET_INPUT.read(input, "The asset"),
    size: data.length,
    sha256: sha256Hex(data),
  });
  return context.store.inTurn(version.id, async () => {
    const twin = (await assetsOf(context.store.db, version.id)).find(
      ({ name, sha256 }) => name === asset.name && sha256 === asset.sha256,
    );
    if (twin) return twin;
    // The bytes come first, so that no row ever names a blob that is not there.
    await context.store.blobs.put(asset.storage.key, data);
    await insert(context, version, asset, true);
    return asset;
  });
}

async function bytesOf({ store }: Context, asset: Asset): Promise<Uint8Array> {
  const data = await store.blobs.read(assetKey(asset.versionId, asset.id), 0, asset.size + 1);
  if (data && sha256Hex(data) === asset.sha256) return data;
  throw new HubError(
    "hub-unavailable",
    `The bytes of the asset ${asset.id} are missing or damaged in the hub's storage.`,
  );
}

export async function readAsset(context: Context, ref: string, id: string): ReturnType<HubApi["readAsset"]> {
  const version = await readVersion(context, ref);
  const asset = (await assetsOf(context.store.db, version.id)).find((candidate) => candidate.id === id);
  if (!asset) throw notFound(`${version.artifact}:${version.version} has no such asset.`);
  const { direct } = context.store.blobs;
  return direct && asset.size >= LARGE
    ? { asset, url: await direct.presign("GET", assetKey(version.id, asset.id)) }
    : { asset, data: await bytesOf(context, asset) };
}

function directOf({ store }: Context) {
  if (!store.blobs.direct)
    throw invalid("This hub keeps its assets on its own disk, so it has no presigned URLs. Send the bytes to the hub.");
  return store.blobs.direct;
}

export async function startUpload(
  context: Context,
  ref: string,
  input: AssetInput & Pick<Asset, "size" | "sha256">,
): Promise<{ id: string; url: string }> {
  const version = await writableVersion(context, ref);
  const asset = describe(context, version, UPLOAD_INPUT.read(input, "The asset"));
  const direct = directOf(context);
  await insert(context, version, asset, false);
  return { id: asset.id, url: await direct.presign("PUT", uploadKey(asset.id)) };
}

async function measure(blobs: Blobs, key: string): Promise<Pick<Asset, "size" | "sha256">> {
  const hash = createHash("sha256");
  let size = 0;
  for await (const piece of piecesOf(blobs, key, PIECE_BYTES)) {
    hash.update(piece);
    size += piece.length;
  }
  return { size, sha256: hash.digest("hex") };
}

export async function finishUpload(context: Context, ref: string, id: string): Promise<Asset> {
  const version = await writableVersion(context, ref);
  const { db, blobs } = context.store;
  return context.store.inTurn(version.id, async () => {
    const row = await db
      .selectFrom("pp_assets")
      .selectAll()
      .where("id", "=", LINE.check(id, "id"))
      .where("version_id", "=", version.id)
      .executeTakeFirst();
    if (!row) throw notFound(`${version.artifact}:${version.version} has no such upload.`);
    const asset: Asset = JSON.parse(row.info);
    if (row.is_complete) return asset;
    if (Date.now() - Date.parse(row.created_at) > UPLOAD_LIFE_MS)
      throw conflict("This upload has expired. Start it again.");
    // It is measured out of its presigned URL's reach, where nobody can change it any more.
    if (!(await directOf(context).copy(uploadKey(id), asset.storage.key, asset.size)))
      throw conflict("Nothing has been uploaded to the presigned URL yet.");
    const arrived = await measure(blobs, asset.storage.key);
    if (arrived.size !== asset.size || arrived.sha256 !== asset.sha256) {
      await blobs.remove(asset.storage.key);
      await blobs.remove(uploadKey(id));
      throw invalid(
        `The upload has ${arrived.size} bytes and the SHA-256 ${arrived.sha256}, which is not what was announced.`,
      );
    }
    await insert(context, version, asset, true);
    // Only now, so that after any failure before, finishing again works.
    await blobs.remove(uploadKey(id)).catch(context.store.onError);
    return asset;
  });
}
