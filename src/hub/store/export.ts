import { createHash } from "node:crypto";
import { sql } from "kysely";
import type { Asset, ExportRecord, Page, Paging } from "../../client/api.js";
import { PART_BYTES, partRecord } from "../../client/parts.js";
import type { Values } from "../../runtime/values.js";
import { piecesOf } from "../blobs/blobs.js";
import { conflict, Unavailable } from "../errors.js";
import { type Context, need } from "./access.js";
import { assetKey } from "./assets.js";
import { cursorOf, pager } from "./paging.js";
import { RECORD_TYPES, type RecordType } from "./records.js";
import type { Snapshot } from "./snapshots.js";
import type { Store } from "./store.js";
import type { Database } from "./tables.js";
import { FORMAT } from "./transfer.js";

/** A page must fit in a request to another hub. */
const PAGE_CHARACTERS = 4_000_000;
const ROWS_AT_ONCE = 50;
/** For the tables whose rows can be large, a column that shows it. */
const LARGE_COLUMNS: Partial<Record<RecordType, string>> = { versions: "pack", drafts: "files", environments: "vars" };

/** How far an export has come. */
interface Progress {
  /** An index into `RECORD_TYPES`. */
  table: number;
  /** The last row of that table that is done. */
  lastId: string;
  /** How many records of the next row are done. Only a large asset has several. */
  within: number;
  count: number;
}

interface Step {
  record: ExportRecord;
  /** Where to go on from, after this record. */
  progress: Progress;
}

const START: Progress = { table: 0, lastId: "", within: 0, count: 0 };

async function rowsAfter(db: Database, type: RecordType, id: string): Promise<Values[]> {
  const rows = db.selectFrom(`pp_${type}`).where("id", ">", id).orderBy("id");
  const column = LARGE_COLUMNS[type];
  if (!column) return rows.selectAll().limit(ROWS_AT_ONCE).execute();
  const body = type === "versions" ? sql`octet_length(body)` : sql`0`;
  const size = sql<number>`octet_length(${sql.ref(column)}) + ${body}`.as("size");
  const sizes = await rows.select(size).limit(ROWS_AT_ONCE).execute();
  let total = 0;
  const fitting = sizes.filter((row) => {
    total += row.size;
    return total <= PAGE_CHARACTERS;
  });
  return rows.selectAll().limit(Math.max(1, fitting.length)).execute();
}

const base64 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");

/** An asset with its bytes. One whose bytes are gone is only named, so that the rest can still be saved. */
async function* assetRecords({ blobs }: Store, row: Values): AsyncGenerator<ExportRecord> {
  const asset: Asset = JSON.parse(`${row.info}`);
  const hash = createHash("sha256");
  let parts = 0;
  let data = "";
  for await (const piece of piecesOf(blobs, assetKey(asset.versionId, asset.id), PART_BYTES)) {
    hash.update(piece);
    if (asset.size <= PART_BYTES) data += piece.length <= asset.size ? base64(piece) : "";
    else if (piece.length > 0) yield partRecord(asset.id, parts++, base64(piece));
  }
  if (hash.digest("hex") === asset.sha256) yield { type: "assets", ...row, ...(parts > 0 ? { parts } : { data }) };
  else {
    const item = `The asset ${JSON.stringify(asset.name)} (${asset.id}) of the version ${asset.versionId}`;
    yield { type: "lost", item, reason: "its bytes are missing or damaged in the hub's storage" };
  }
}

async function* stepsFrom(store: Store, { db }: Snapshot, from: Progress): AsyncGenerator<Step> {
  let { table, lastId, within: done, count } = from;
  for (let type = RECORD_TYPES[table]; type; type = RECORD_TYPES[table]) {
    const rows = await rowsAfter(db, type, lastId);
    for (const row of rows) {
      if (row.is_complete !== 0) {
        let within = 0;
        for await (const record of type === "assets" ? assetRecords(store, row) : [{ type, ...row }]) {
          const isLast = record.type !== "part";
          if (++within <= done && !isLast) continue;
          count++;
          yield {
            record,
            progress: { table, count, ...(isLast ? { lastId: `${row.id}`, within: 0 } : { lastId, within }) },
          };
        }
        done = 0;
      }
      lastId = `${row.id}`;
    }
    if (rows.length > 0) continue;
    table++;
    lastId = "";
  }
  yield { record: { type: "end", records: count }, progress: { table, lastId, within: 0, count } };
}

async function* wholeExport(store: Store, snapshot: Snapshot): AsyncGenerator<Step> {
  yield { record: { type: "format", format: FORMAT }, progress: START };
  yield* stepsFrom(store, snapshot, START);
}

/** The whole hub as it is now. Its reader sets the pace, so little of it is in memory at once. */
export async function streamRecords(context: Context): Promise<AsyncIterable<ExportRecord>> {
  need(context, "admin", "*");
  const snapshot = await context.store.snapshots.take();
  async function* records(): AsyncGenerator<ExportRecord> {
    try {
      for await (const { record } of wholeExport(context.store, snapshot)) {
        snapshot.touch();
        yield record;
        if (!snapshot.isOpen)
          throw new Unavailable("The export was closed: its reader stalled, or the hub is stopping.");
      }
    } finally {
      await snapshot.close();
    }
  }
  return records();
}

type Cursor = [epoch: number, table: number, lastId: string, within: number, count: number];

interface Reading {
  steps: AsyncGenerator<Step>;
  /** The step that did not fit the page before. */
  held?: Step;
}

/** A snapshot lives on one server. Another server can go on from its cursor only if nothing has been written since. */
async function resume(store: Store, cursor: Cursor): Promise<{ snapshot: Snapshot; state: Reading }> {
  const [epoch, table, lastId, within, count] = cursor;
  const parked = store.snapshots.unpark<Reading>(epoch, cursorOf(cursor));
  if (parked?.cursor === cursorOf(cursor)) return parked;
  const snapshot = parked?.snapshot ?? (await store.snapshots.take());
  if (snapshot.epoch === epoch)
    return { snapshot, state: { steps: stepsFrom(store, snapshot, { table, lastId, within, count }) } };
  await snapshot.close();
  throw conflict(
    "The hub has changed since this export began, and this server does not hold its snapshot. Start again. Behind a load balancer, use /api/hub/export/stream, as this release's hub export does.",
  );
}

export async function exportRecords(context: Context, paging?: Paging): Promise<Page<ExportRecord>> {
  need(context, "admin", "*");
  const { store } = context;
  const { fetch, after } = pager<Cursor>(paging, [0, 0, "", 0, 0]);
  const resumed = after && (await resume(store, after));
  const snapshot = resumed?.snapshot ?? (await store.snapshots.take());
  const { steps, held } = resumed?.state ?? { steps: wholeExport(store, snapshot) };
  const nextStep = async (): Promise<Step | undefined> => (await steps.next()).value;
  const items: ExportRecord[] = [];
  let progress = START;
  let size = 0;
  try {
    for (let step = held ?? (await nextStep()); step; step = await nextStep()) {
      snapshot.touch();
      size += JSON.stringify(step.record).length;
      if (items.length === fetch - 1 || (size > PAGE_CHARACTERS && items.length > 0)) {
        const { table, lastId, within, count } = progress;
        const next = cursorOf([snapshot.epoch, table, lastId, within, count]);
        store.snapshots.park({ snapshot, cursor: next, state: { steps, held: step } satisfies Reading });
        return { items, next };
      }
      items.push(step.record);
      progress = step.progress;
    }
  } catch (error) {
    await snapshot.close();
    throw error;
  }
  await snapshot.close();
  return { items };
}
