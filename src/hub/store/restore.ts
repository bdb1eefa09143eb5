import type { ImportResult } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { messageOf } from "../../runtime/error.js";
import type { Values } from "../../runtime/values.js";
import { conflict } from "../errors.js";
import type { Change } from "./access.js";
import { record } from "./audit.js";
import { BATCH_CHARACTERS, selectFor } from "./batches.js";
import { checkFor, column } from "./import-checks.js";
import { recordAliases, recordEnvironments } from "./import-history.js";
import { note } from "./import-notes.js";
import type { RecordType } from "./records.js";
import type { Database, Tables, VersionRow } from "./tables.js";
import { advanceArtifacts, insertPins } from "./versions.js";

/** What changes without anyone's doing, and so is no clash. */
const DRIFTING: Partial<Record<RecordType, string[]>> = {
  assets: ["info"],
  keys: ["last_used_at"],
  deliveries: ["status", "attempts", "due_at", "outcome"],
};
/** The log counts these when they are imported, and names the others. */
const HISTORIES: RecordType[] = ["alias_moves", "events", "deliveries"];

export interface CheckedRow {
  item: string;
  type: RecordType;
  row: Values;
}

/** Rows of one table that can share their statements. */
interface Run {
  type: RecordType;
  entries: CheckedRow[];
}

/** Counts one item's outcome. A refusal is reported with the item, and the rest goes on. Says whether it went well. */
export async function tally(
  result: ImportResult,
  item: string,
  step: () => Promise<boolean | undefined>,
): Promise<boolean> {
  try {
    const isNew = await step();
    if (isNew !== undefined) result[isNew ? "imported" : "skipped"]++;
    return true;
  } catch (error) {
    if (!(error instanceof HubError) || error.status >= 500) throw error;
    result.failed.push({ item, reason: messageOf(error) });
    return false;
  }
}

const sizeOf = (row: Values): number =>
  Object.values(row).reduce<number>((sum, value) => sum + (typeof value === "string" ? value.length : 0), 0);

function runsOf(entries: CheckedRow[]): Run[] {
  const runs: Run[] = [];
  let size = 0;
  for (const entry of entries) {
    const run = runs.at(-1);
    const fits = run?.type === entry.type && size < BATCH_CHARACTERS;
    if (fits && !run.entries.some(({ row }) => row.id === entry.row.id)) run.entries.push(entry);
    else {
      runs.push({ type: entry.type, entries: [entry] });
      size = 0;
    }
    size += sizeOf(entry.row);
  }
  return runs;
}

function checkSame(type: RecordType, row: Values, present: Values): void {
  // A namespace that never had protected aliases has no list.
  const valueIn = (one: Values, name: string): unknown => one[name] ?? (name === "protected_aliases" ? "[]" : null);
  const differing = Object.keys(row).filter(
    (name) => valueIn(present, name) !== valueIn(row, name) && !DRIFTING[type]?.includes(name),
  );
  if (differing.length === 0) return;
  if (type === "aliases") throw conflict("it points at another version in the hub, and stays there");
  if (differing.includes("removed_at"))
    throw conflict(
      `it was removed ${row.removed_at ? "in the export, but stays in the hub" : "from the hub for good"}`,
    );
  throw conflict(`it differs from the hub's, which stays, in ${differing.join(", ")}`);
}

/** Gives the rows that it added. Another one's number or name is taken. */
async function insert(db: Database, type: RecordType, rows: Values[]): Promise<Values[]> {
  if (rows.length === 0) return [];
  const table = `pp_${type}` as const;
  const { numInsertedOrUpdatedRows } = await db
    .insertInto(table)
    .values(rows as Tables[typeof table][])
    .onConflict((clash) => clash.doNothing())
    .executeTakeFirstOrThrow();
  if (Number(numInsertedOrUpdatedRows) === rows.length) return rows;
  const stored = await db.selectFrom(table).select("id").where("id", "in", column(rows, "id")).execute();
  return rows.filter((row) => stored.some(({ id }) => id === row.id));
}

/** Writes what follows from new rows. */
async function followUp(change: Change, type: RecordType, added: Values[]): Promise<void> {
  if (type === "versions") {
    await insertPins(change.db, added as unknown as VersionRow[]);
    await advanceArtifacts(change.db, added as unknown as VersionRow[]);
  }
  if (type === "aliases") await recordAliases(change, added as Tables["pp_aliases"][]);
  if (type === "environments") await recordEnvironments(change, added as Tables["pp_environments"][]);
}

/** Gives the entries that were new. */
async function restoreRun(change: Change, { type, entries }: Run, result: ImportResult): Promise<CheckedRow[]> {
  const { db } = change;
  const rows = entries.map(({ row }) => row);
  const found: Values[] = await selectFor(column(rows, "id"), (ids) =>
    db.selectFrom(`pp_${type}`).selectAll().where("id", "in", ids).execute(),
  );
  const present = new Map(found.map((row) => [row.id, row]));
  const absent = rows.filter(({ id }) => !present.has(id));
  const check = await checkFor(db, type, absent);

  const wanted: Values[] = [];
  const refusals = new Map<Values, unknown>();
  for (const row of rows) {
    const same = present.get(row.id);
    try {
      if (same) checkSame(type, row, same);
      else if (check(row)) wanted.push(row);
    } catch (error) {
      refusals.set(row, error);
    }
  }
  const added = await insert(db, type, wanted);
  await followUp(change, type, added);

  const agreements = new Map<string, boolean>();
  for (const { item, row } of entries) {
    const isAccepted = await tally(result, item, async () => {
      if (refusals.has(row)) throw refusals.get(row);
      if (wanted.includes(row) && !added.includes(row))
        throw conflict("the hub has another with the same number or name");
      return added.includes(row);
    });
    if (type === "aliases") agreements.set(`${row.id}`, isAccepted);
    if (type === "namespaces")
      agreements.set(`${row.id}`, row.visibility === "public" || present.get(row.id)?.visibility !== "public");
  }
  await note(db, agreements);
  return entries.filter(({ row }) => added.includes(row));
}

/** Adds the rows of one batch that the hub lacks. Every other write waits for this, so it takes a few statements for them all. */
export async function restoreAll(change: Change, entries: CheckedRow[], result: ImportResult): Promise<void> {
  const restored: CheckedRow[] = [];
  for (const run of runsOf(entries)) restored.push(...(await restoreRun(change, run, result)));
  const added = restored.filter(({ type }) => !HISTORIES.includes(type)).map(({ item }) => item);
  const details = { records: restored.length, added };
  if (restored.length > 0) await record(change, { action: "hub.import", namespace: "*", subject: "*", details });
}
