import { selectFor } from "./batches.js";
import type { Database } from "./tables.js";

/**
 * An export comes in many requests, and what may be done with a record depends on earlier ones. So the import under way
 * stores whether the hub agrees with each of its aliases, and with each of its private namespaces. Only an alias's id has a colon.
 */
export async function note(db: Database, agreements: Map<string, boolean>): Promise<void> {
  if (agreements.size === 0) return;
  await db
    .insertInto("pp_imported_aliases")
    .values([...agreements].map(([id, agrees]) => ({ id, is_applied: Number(agrees) })))
    .onConflict((clash) => clash.column("id").doUpdateSet(({ ref }) => ({ is_applied: ref("excluded.is_applied") })))
    .execute();
}

export async function notesOn(db: Database, ids: string[]): Promise<Map<string, boolean>> {
  const rows = await selectFor(ids, (some) =>
    db.selectFrom("pp_imported_aliases").selectAll().where("id", "in", some).execute(),
  );
  return new Map(rows.map(({ id, is_applied }) => [id, is_applied === 1]));
}

export async function forgetNotes(db: Database): Promise<void> {
  await db.deleteFrom("pp_imported_aliases").execute();
}
