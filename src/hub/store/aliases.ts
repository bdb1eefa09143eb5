import type { AliasMove, MovedVersion, MoveOptions, Page, Paging } from "../../client/api.js";
import { checkName, parseReference } from "../../client/reference.js";
import { notFound } from "../errors.js";
import { described, fields, withBlanks } from "../shape.js";
import { type Context, need, needRead, unknownName } from "./access.js";
import { type Move, moveAlias } from "./alias-moves.js";
import { LINE } from "./input.js";
import { risksOfMove } from "./move-risks.js";
import { pager } from "./paging.js";
import { checkAlias } from "./selectors.js";
import { artifactOf, selectVersion, toVersion } from "./versions.js";

/** An empty one is refused, since a script's unset variable must not switch the check off. */
export const EXPECT = withBlanks(
  [null],
  described('The version that the alias must point at until now, or "none".', LINE),
);
export const MOVE_FIELDS = { author: LINE, expect: EXPECT };
const MOVE_OPTIONS = fields({}, MOVE_FIELDS);

function moveOf(context: Context, ref: string, alias: string, options: MoveOptions | undefined): Move {
  const reference = parseReference(ref);
  need(context, "write", reference.namespace);
  return { ...MOVE_OPTIONS.read(options, "The options"), reference, alias: checkAlias(alias) };
}

export async function setAlias(
  context: Context,
  ref: string,
  alias: string,
  options?: MoveOptions,
): Promise<MovedVersion> {
  const move = moveOf(context, ref, alias, options);
  const { from, to } = await context.store.write(async (db) => {
    const to = await selectVersion(db, move.reference);
    return { to, from: await moveAlias({ db, caller: context.caller }, { ...move, to }) };
  });
  return { ...(await toVersion(context, to)), ...(from && (await risksOfMove(context, move.alias, from, to))) };
}

export async function removeAlias(context: Context, ref: string, alias: string, options?: MoveOptions): Promise<void> {
  const move = moveOf(context, ref, alias, options);
  if (!(await context.store.write((db) => moveAlias({ db, caller: context.caller }, move))))
    throw notFound(`"${artifactOf(move.reference)}" has no alias "${move.alias}".`);
}

/** The history outlives the name's versions. */
async function everPublished(context: Context, ref: string): Promise<string> {
  const reference = parseReference(ref);
  await needRead(context, reference.namespace, reference.name);
  const artifact = artifactOf(reference);
  const known = context.store.db.selectFrom("pp_artifacts").select("id").where("id", "=", artifact);
  if (!(await known.executeTakeFirst())) throw unknownName(reference.namespace, reference.name);
  return artifact;
}

export async function aliasHistory(
  context: Context,
  ref: string,
  alias?: string,
  paging?: Paging,
): Promise<Page<AliasMove>> {
  const artifact = await everPublished(context, ref);
  const { fetch, after, page } = pager<[number]>(paging, [0]);
  let query = context.store.db
    .selectFrom("pp_alias_moves as move")
    .leftJoin("pp_versions as target", "target.id", "move.version_id")
    .where("move.artifact", "=", artifact);
  if (alias) query = query.where("alias", "=", checkName(alias, "alias"));
  if (after) query = query.where("position", "<", after[0]);
  const rows = await query
    .select(["position", "alias", "version_id", "version", "author", "key_name", "at"])
    .orderBy("position", "desc")
    .limit(fetch)
    .execute();
  const toMove = ({ alias, version_id, version, author, key_name, at }: (typeof rows)[number]): AliasMove => ({
    alias,
    ...(version_id && version && { versionId: version_id, version }),
    ...(author && { author }),
    ...(key_name && { keyName: key_name }),
    at,
  });
  return page(
    rows,
    ({ position }) => [position],
    (kept) => kept.map(toMove),
  );
}
