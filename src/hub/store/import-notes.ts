import type { Values } from "../../runtime/values.js";
import { conflict } from "../errors.js";
import type { Database } from "./tables.js";

/** An export lists its aliases before their moves, which may come in a later request. So each outcome is stored. */
export async function noteAlias(db: Database, id: string, isApplied: boolean): Promise<void> {
  const row = { id, is_applied: Number(isApplied) };
  await db
    .insertInto("pp_imported_aliases")
    .values(row)
    .onConflict((clash) => clash.column("id").doUpdateSet(row))
    .execute();
}

/** The history holds only what happened here, so it takes an alias's moves only if the hub agrees with their outcome. */
export async function checkMoveApplied(db: Database, move: Values): Promise<void> {
  const id = `${move.artifact}:${move.alias}`;
  const noted = await db.selectFrom("pp_imported_aliases").select("is_applied").where("id", "=", id).executeTakeFirst();
  // An alias that the export lacks was removed there.
  const agrees = noted
    ? noted.is_applied === 1
    : !(await db.selectFrom("pp_aliases").select("id").where("id", "=", id).executeTakeFirst());
  if (!agrees) throw conflict("the import did not move the alias, so its history stays as it is");
}
