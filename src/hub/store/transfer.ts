import type { ExportRecord, ImportResult } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { messageOf } from "../../runtime/error.js";
import type { Values } from "../../runtime/values.js";
import { conflict, invalid } from "../errors.js";
import { list, OBJECT, type Shape } from "../shape.js";
import { type Change, type Context, need } from "./access.js";
import { record as recordEvent } from "./audit.js";
import { batchesOf } from "./batches.js";
import { joined, keepPart, withBlob } from "./import-parts.js";
import { checkMoveApplied, noteAlias } from "./imported-aliases.js";
import { checkRecord, nameOfRecord, type RecordType } from "./records.js";
import { checkKind } from "./release-write.js";
import type { Database, Tables, VersionRow } from "./tables.js";
import { insertVersion, liveVersions } from "./versions.js";

/** A hub of format 1 would drop protections and expiries in silence, so it must refuse this export. */
export const FORMAT = 2;
/** What changes without anyone's doing, and so is no clash. */
const DRIFTING: Partial<Record<RecordType, string[]>> = {
  assets: ["info"],
  keys: ["last_used_at"],
  deliveries: ["status", "attempts", "due_at", "outcome"],
};
/** The log counts these when they are imported, and names the others. */
const HISTORIES: RecordType[] = ["alias_moves", "events", "deliveries"];

/** Each is checked further as it is imported, so that a bad one does not stop the rest. */
export const RECORDS = list(OBJECT as Shape<ExportRecord>, 100_000);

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

interface CheckedRow {
  item: string;
  type: RecordType;
  row: Values;
}

async function restoreAll(change: Change, rows: CheckedRow[], result: ImportResult): Promise<void> {
  const { db } = change;
  const importedBefore = result.imported;
  const added: string[] = [];
  for (const { item, type, row } of rows) {
    const imported = result.imported;
    const failed = result.failed.length;
    await tally(result, item, () => restore(db, type, row));
    if (type === "aliases") await noteAlias(db, `${row.id}`, result.failed.length === failed);
    if (result.imported > imported && !HISTORIES.includes(type)) added.push(item);
  }
  const details = { records: result.imported - importedBefore, added };
  if (details.records > 0) await recordEvent(change, { action: "hub.import", namespace: "*", subject: "*", details });
}

export async function importRecords(context: Context, records: ExportRecord[]): Promise<ImportResult> {
  need(context, "admin", "*");
  const result: ImportResult = { imported: 0, skipped: 0, failed: [] };
  const rows: CheckedRow[] = [];
  for (const record of RECORDS.check(records, "records")) {
    if (record.type === "format") {
      if (record.format !== 1 && record.format !== FORMAT)
        throw invalid(`This export has format ${JSON.stringify(record.format)}. Upgrade promptpack to import it.`);
      continue;
    }
    if (record.type === "end" || record.type === "lost") continue;
    await tally(result, nameOfRecord(record), async () => {
      if (record.type === "part") return keepPart(context.store, record).then(() => undefined);
      const whole = record.type === "joined" ? await joined(context.store, record) : record;
      const { type, row } = checkRecord(whole);
      const stored = type === "assets" ? await withBlob(context.store, row, whole) : row;
      rows.push({ item: nameOfRecord(whole), type, row: stored });
      return undefined;
    });
  }
  const { store, caller } = context;
  if (records.some(({ type }) => type === "format"))
    await store.write((db) => db.deleteFrom("pp_imported_aliases").execute());
  // Other writes get their turns between the batches.
  for (const batch of batchesOf(rows)) await store.write((db) => restoreAll({ db, caller }, batch, result));
  return result;
}
