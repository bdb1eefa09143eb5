import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { PublishItem } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { checkNamespace } from "../../client/reference.js";
import { quote } from "../../support/wording.js";
import { invalid, notFound } from "../errors.js";
import { list, OBJECT } from "../shape.js";
import { type Context, need } from "./access.js";
import { now } from "./store.js";

export const MOST_ITEMS = 20_000;
const MOST_CHARACTERS = 250_000_000;
const KEPT_MS = 3_600_000;

export async function stage(context: Context, given: PublishItem[]): Promise<{ id: string }> {
  const items = list(OBJECT, MOST_ITEMS).check(given, "items");
  if (items.length === 0) throw invalid("items must hold at least one item.");
  for (const { namespace } of items) need(context, "write", checkNamespace(namespace));
  const text = JSON.stringify(items);
  const row = { id: randomUUID(), key_id: context.caller.id, created_at: now(), size: text.length, items: text };
  await context.store.write(async (db) => {
    await db
      .deleteFrom("pp_staged")
      .where("created_at", "<", new Date(Date.now() - KEPT_MS).toISOString())
      .execute();
    const held = await db.selectFrom("pp_staged").select("size").where("key_id", "=", row.key_id).execute();
    if (held.reduce((sum, { size }) => sum + size, row.size) > MOST_CHARACTERS)
      throw new HubError(
        "hub-too-large",
        `A key may stage up to ${MOST_CHARACTERS / 1e6} MB. Publish fewer paths at a time.`,
      );
    await db.insertInto("pp_staged").values(row).execute();
  });
  return { id: row.id };
}

/** The staged items, which serve one call. */
export async function takeStaged({ store, caller }: Context, ids: string[]): Promise<PublishItem[]> {
  if (ids.length === 0) return [];
  const texts = await store.write(async (db) => {
    const parts: string[] = [];
    for (const id of ids) {
      const row = await db
        .selectFrom("pp_staged")
        .select("items")
        .where("id", "=", id)
        .where("key_id", "=", caller.id)
        .executeTakeFirst();
      if (!row)
        throw notFound(`This key has staged nothing as ${quote(id)}, or it was used or has expired. Stage it again.`);
      await db.deleteFrom("pp_staged").where("id", "=", id).execute();
      parts.push(row.items);
    }
    return parts;
  });
  const parts: PublishItem[][] = [];
  for (const text of texts) {
    parts.push(JSON.parse(text));
    await nextTurn();
  }
  return parts.flat();
}
