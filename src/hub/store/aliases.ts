import { randomUUID } from "node:crypto";
import valid from "semver/functions/valid.js";
import type { AliasMove, Page, Paging, Version } from "../../client/api.js";
import { checkName, parseReference } from "../../client/reference.js";
import { conflict, invalid, notFound } from "../errors.js";
import { fields } from "../shape.js";
import { type Context, need } from "./access.js";
import { LINE } from "./input.js";
import { pager } from "./paging.js";
import { now } from "./store.js";
import type { Database } from "./tables.js";
import { artifactOf, readVersion, selectVersion, toVersion } from "./versions.js";

/** What a selector already means, whatever a name's aliases and labels are. */
export const isReserved = (name: string): boolean =>
  name === "latest" || name.startsWith("rev:") || /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(name);

export function checkAlias(value: unknown): string {
  const alias = checkName(value, "alias");
  if (alias === "latest")
    throw invalid('"latest" is always the highest revision, so it cannot be moved. Roll back, or use another alias.');
  if (isReserved(alias) || valid(alias))
    throw invalid(`"${alias}" cannot be an alias, because it reads as a version or its id.`);
  return alias;
}

/** Points an alias at a version, or with null removes it, and records the move. Says whether anything changed. */
export async function moveAlias(
  db: Database,
  artifact: string,
  alias: string,
  version_id: string | null,
  author: string | undefined,
): Promise<boolean> {
  const id = `${artifact}:${alias}`;
  const current = await db.selectFrom("pp_aliases").select("version_id").where("id", "=", id).executeTakeFirst();
  if ((current?.version_id ?? null) === version_id) return false;
  if (
    await db
      .selectFrom("pp_versions")
      .select("id")
      .where("artifact", "=", artifact)
      .where("label", "=", alias)
      .executeTakeFirst()
  ) {
    throw conflict(`"${alias}" is the label of a version of ${artifact}, and an alias would hide it.`);
  }
  await db.deleteFrom("pp_aliases").where("id", "=", id).execute();
  if (version_id) await db.insertInto("pp_aliases").values({ id, artifact, name: alias, version_id }).execute();
  const last = await db
    .selectFrom("pp_alias_moves")
    .select("position")
    .where("artifact", "=", artifact)
    .orderBy("position", "desc")
    .limit(1)
    .executeTakeFirst();
  const move = {
    id: randomUUID(),
    artifact,
    position: (last?.position ?? 0) + 1,
    alias,
    version_id,
    author: author ?? null,
    at: now(),
  };
  await db.insertInto("pp_alias_moves").values(move).execute();
  return true;
}

export const MOVE_FIELDS = { author: LINE };
const MOVE_OPTIONS = fields({}, MOVE_FIELDS);

function moveOf(context: Context, ref: string, alias: string, options: { author?: string } | undefined) {
  const reference = parseReference(ref);
  need(context, "write", reference.namespace);
  const { author = context.caller.name } = MOVE_OPTIONS.read(options, "The options");
  return { reference, name: checkAlias(alias), author };
}

export async function setAlias(
  context: Context,
  ref: string,
  alias: string,
  options?: { author?: string },
): Promise<Version> {
  const { reference, name, author } = moveOf(context, ref, alias, options);
  const row = await context.store.write(async (db) => {
    const target = await selectVersion(db, reference);
    await moveAlias(db, target.artifact, name, target.id, author);
    return target;
  });
  return toVersion(context, row);
}

export async function removeAlias(
  context: Context,
  ref: string,
  alias: string,
  options?: { author?: string },
): Promise<void> {
  const { reference, name, author } = moveOf(context, ref, alias, options);
  const artifact = artifactOf(reference);
  if (!(await context.store.write((db) => moveAlias(db, artifact, name, null, author))))
    throw notFound(`"${artifact}" has no alias "${name}".`);
}

export async function aliasHistory(
  context: Context,
  ref: string,
  alias?: string,
  paging?: Paging,
): Promise<Page<AliasMove>> {
  const { artifact } = await readVersion(context, ref);
  const { fetch, after, page } = pager<[number]>(paging, [0]);
  let query = context.store.db
    .selectFrom("pp_alias_moves as move")
    .leftJoin("pp_versions as target", "target.id", "move.version_id")
    .where("move.artifact", "=", artifact);
  if (alias) query = query.where("alias", "=", checkName(alias, "alias"));
  if (after) query = query.where("position", "<", after[0]);
  const rows = await query
    .select(["position", "alias", "version_id", "version", "author", "at"])
    .orderBy("position", "desc")
    .limit(fetch)
    .execute();
  const toMove = ({ alias, version_id, version, author, at }: (typeof rows)[number]): AliasMove => ({
    alias,
    ...(version_id && version && { versionId: version_id, version }),
    ...(author && { author }),
    at,
  });
  return page(
    rows,
    ({ position }) => [position],
    (kept) => kept.map(toMove),
  );
}
