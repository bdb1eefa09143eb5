import type { ExportRecord, ImportResult } from "../../client/api.js";
import { invalid } from "../errors.js";
import { list, OBJECT, type Shape } from "../shape.js";
import { type Context, need } from "./access.js";
import { batchesOf } from "./batches.js";
import { completeHistory } from "./import-history.js";
import { forgetNotes } from "./import-notes.js";
import { dropBlobIfRefused, joined, keepPart, withBlob } from "./import-parts.js";
import { checkRecord, nameOfRecord } from "./records.js";
import { type CheckedRow, restoreAll, tally } from "./restore.js";

/** A hub of format 1 would drop protections and expiries in silence, so it must refuse this export. */
export const FORMAT = 2;

/** Each is checked further as it is imported, so that a bad one does not stop the rest. */
export const RECORDS = list(OBJECT as Shape<ExportRecord>, 100_000);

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
  if (records.some(({ type }) => type === "format")) await store.write(forgetNotes);
  // Other writes get their turns between the batches.
  for (const batch of batchesOf(rows)) await store.write((db) => restoreAll({ db, caller }, batch, result));
  if (result.failed.length > 0)
    for (const { type, row } of rows) if (type === "assets") await dropBlobIfRefused(store, row);
  if (records.some(({ type }) => type === "end")) await store.write((db) => completeHistory({ db, caller }));
  return result;
}
