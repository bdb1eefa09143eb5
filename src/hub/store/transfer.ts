import type { Asset, ExportRecord, ImportResult, Page, Paging } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { messageOf } from "../../runtime/error.js";
import type { Values } from "../../runtime/values.js";
import { sha256Hex } from "../../support/sha256.js";
import { conflict, invalid } from "../errors.js";
import { list, OBJECT, type Shape } from "../shape.js";
import { type Context, need } from "./access.js";
import { assetKey, bytesOf } from "./assets.js";
import { record as recordEvent } from "./audit.js";
import { checkMoveApplied, noteAlias } from "./imported-aliases.js";
import { cursorOf, pager } from "./paging.js";
import { checkRecord, nameOfRecord, RECORD_TYPES, type RecordType } from "./records.js";
import { checkKind } from "./release.js";
import type { Database, Tables, VersionRow } from "./tables.js";
import { insertVersion, liveVersions } from "./versions.js";

/** A hub of format 1 would drop protections and expiries in silence, so it must refuse this export. */
const FORMAT = 2;
/** What changes without anyone's doing, and so is no clash. */
const DRIFTING: Partial<Record<RecordType, string[]>> = {
  assets: ["info"],
  keys: ["last_used_at"],
  deliveries: ["status", "attempts", "due_at", "outcome"],
};
/** A page must fit in a request to another hub. */
const PAGE_CHARACTERS = 4_000_000;
const ROWS_AT_ONCE = 50;
/** The log counts these when they are imported, and names the others. */
const HISTORIES: RecordType[] = ["alias_moves", "events", "deliveries"];

/** Each is checked further as it is imported, so that a bad one does not stop the rest. */
export const RECORDS = list(OBJECT as Shape<ExportRecord>, 100_000);

export async function exportRecords(context: Context, paging?: Paging): Promise<Page<ExportRecord>> {
  need(context, "admin", "*");
  const { fetch, after } = pager<[number, string, number]>(paging, [0, "", 0]);
  const items: ExportRecord[] = after ? [] : [{ type: "format", format: FORMAT }];
  let [index, last, count] = after ?? [0, "", 0];
  let size = 0;
  for (let type = RECORD_TYPES[index]; type; type = RECORD_TYPES[index]) {
    const rows: Values[] = await context.store.db
      .selectFrom(`pp_${type}`)
      .selectAll()
      .where("id", ">", last)
      .orderBy("id")
      .limit(ROWS_AT_ONCE)
      .execute();
    for (const row of rows.filter(({ is_complete }) => is_complete !== 0)) {
      const data =
        type === "assets" && Buffer.from(await bytesOf(context, JSON.parse(`${row.info}`))).toString("base64");
      const record = { type, ...row, ...(data !== false && { data }) };
      size += JSON.stringify(record).length;
      if (items.length === fetch - 1 || (size > PAGE_CHARACTERS && items.length > 0))
        return { items, next: cursorOf([index, last, count]) };
      items.push(record);
      count++;
      last = `${row.id}`;
    }
    if (rows.length < ROWS_AT_ONCE) {
      index++;
      last = "";
    } else last = `${rows.at(-1)?.id}`;
  }
  if (items.length === fetch - 1) return { items, next: cursorOf([index, last, count]) };
  return { items: [...items, { type: "end", records: count }] };
}

/** Says whether the row is new. A row that clashes with another one is refused. */
async function restore(db: Database, type: RecordType, row: Values): Promise<boolean> {
  const table = `pp_${type}` as const;
  const present: Values | undefined = await db
    .selectFrom(table)
    .selectAll()
    .where("id", "=", `${row.id}`)
    .executeTakeFirst();
  if (present) {
    const differs = Object.keys(row).some(
      (column) => present[column] !== row[column] && !DRIFTING[type]?.includes(column),
    );
    if (differs)
      throw conflict(
        type === "aliases"
          ? "it points at another version in the hub, and stays there"
          : "it differs from the hub's, which stays",
      );
    return false;
  }
  if (type === "alias_moves") await checkMoveApplied(db, row);
  if (type === "keys") {
    // A hub that starts with the same admin key has made its own row for it.
    const twin = await db.selectFrom("pp_keys").selectAll().where("hash", "=", `${row.hash}`).executeTakeFirst();
    if (twin && twin.grants === row.grants && twin.revoked_at === row.revoked_at) return false;
  }
  if (type === "aliases" || type === "assets") {
    const versions =
      type === "aliases"
        ? liveVersions(db, `${row.artifact}`)
        : db.selectFrom("pp_versions").where("removed_at", "is", null);
    if (!(await versions.select("id").where("id", "=", `${row.version_id}`).executeTakeFirst()))
      throw conflict("its version is not in the hub");
  }
  if (type === "versions" && row.removed_at === null) await checkKind(db, row as unknown as VersionRow);
  const isInserted =
    type === "versions"
      ? await insertVersion(db, row as unknown as VersionRow)
      : (
          await db
            .insertInto(table)
            .values(row as Tables[typeof table])
            .onConflict((clash) => clash.doNothing())
            .executeTakeFirstOrThrow()
        ).numInsertedOrUpdatedRows;
  if (!isInserted) throw conflict("the hub has another with the same number or name");
  return true;
}

/** Puts an asset's bytes into this hub's storage, and gives its row for there. */
async function withBlob({ store: { blobs, db } }: Context, row: Values, data: unknown): Promise<Values> {
  const asset: Asset = JSON.parse(`${row.info}`);
  const bytes = Buffer.from(typeof data === "string" ? data : "", "base64");
  if (asset.id !== row.id || asset.versionId !== row.version_id || sha256Hex(bytes) !== asset.sha256)
    throw invalid("its bytes do not match its hash");
  const key = assetKey(asset.versionId, asset.id);
  if (!(await db.selectFrom("pp_assets").select("id").where("id", "=", asset.id).executeTakeFirst()))
    await blobs.put(key, bytes);
  return { ...row, info: JSON.stringify({ ...asset, storage: { backend: blobs.backend, bucket: blobs.bucket, key } }) };
}

/** Counts one item's outcome. A refusal is reported with the item, and the rest goes on. */
export async function tally(
  result: ImportResult,
  item: string,
  step: () => Promise<boolean | undefined>,
): Promise<void> {
  try {
    const isNew = await step();
    if (isNew !== undefined) result[isNew ? "imported" : "skipped"]++;
  } catch (error) {
    if (!(error instanceof HubError) || error.status >= 500) throw error;
    result.failed.push({ item, reason: messageOf(error) });
  }
}

export async function importRecords(context: Context, records: ExportRecord[]): Promise<ImportResult> {
  need(context, "admin", "*");
  const result: ImportResult = { imported: 0, skipped: 0, failed: [] };
  const rows: { item: string; type: RecordType; row: Values }[] = [];
  for (const record of RECORDS.check(records, "records")) {
    if (record.type === "format") {
      if (record.format !== 1 && record.format !== FORMAT)
        throw invalid(`This export has format ${JSON.stringify(record.format)}. Upgrade promptpack to import it.`);
      continue;
    }
    if (record.type === "end") continue;
    const item = nameOfRecord(record);
    await tally(result, item, async () => {
      const { type, row } = checkRecord(record);
      rows.push({ item, type, row: type === "assets" ? await withBlob(context, row, record.data) : row });
      return undefined;
    });
  }
  await context.store.write(async (db) => {
    if (records.some(({ type }) => type === "format")) await db.deleteFrom("pp_imported_aliases").execute();
    const added: string[] = [];
    for (const { item, type, row } of rows) {
      const imported = result.imported;
      const failed = result.failed.length;
      await tally(result, item, () => restore(db, type, row));
      if (type === "aliases") await noteAlias(db, `${row.id}`, result.failed.length === failed);
      if (result.imported > imported && !HISTORIES.includes(type)) added.push(item);
    }
    if (result.imported === 0) return;
    const details = { records: result.imported, added };
    await recordEvent({ db, caller: context.caller }, { action: "hub.import", namespace: "*", subject: "*", details });
  });
  return result;
}
