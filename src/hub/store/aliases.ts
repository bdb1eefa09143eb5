import { randomUUID } from "node:crypto";
import type { AliasMove, MovedVersion, MoveOptions, Page, Paging } from "../../client/api.js";
import { checkName, parseReference, type Reference } from "../../client/reference.js";
import { quote } from "../../support/wording.js";
import { conflict, notFound } from "../errors.js";
import { described, fields, withBlanks } from "../shape.js";
import { type Change, type Context, keyNameBeside, need, needRead, unknownName } from "./access.js";
import { record } from "./audit.js";
import { LINE } from "./input.js";
import { risksOfMove } from "./move-risks.js";
import { pager } from "./paging.js";
import { checkUnprotected } from "./protection.js";
import { checkAlias } from "./selectors.js";
import { now } from "./store.js";
import type { VersionRow } from "./tables.js";
import { artifactOf, rowById, selectVersion, toVersion } from "./versions.js";

interface Move extends MoveOptions {
  reference: Reference;
  alias: string;
  /** Without it, the alias is removed. */
  to?: Pick<VersionRow, "id" | "version">;
}

function checkExpected(id: string, current: VersionRow | undefined, expect: string | undefined): void {
  const names = current ? [current.version, current.id, current.label, `rev:${current.revision}`] : ["none"];
  if (expect === undefined || names.includes(expect)) return;
  const state = current ? `points at ${current.version}` : "is not set";
  throw conflict(`The alias ${id} ${state}, but ${quote(expect)} was expected, so it stays as it is.`);
}

/** The one way by which a key changes an alias. Gives the version that the alias left, if it left one. */
export async function moveAlias(change: Change, move: Move): Promise<VersionRow | undefined> {
  const { db, caller } = change;
  const { reference, alias, to, expect, author = caller.name } = move;
  const { namespace } = reference;
  const artifact = artifactOf(reference);
  const id = `${artifact}:${alias}`;
  const current = await db.selectFrom("pp_aliases").select("version_id").where("id", "=", id).executeTakeFirst();
  const from = current && (await rowById(db, current.version_id));
  checkExpected(id, from, expect);
  if (from?.id === to?.id) return undefined;
  await checkUnprotected(change, namespace, alias, to ? "move it" : "remove it");
  const labelled = db
    .selectFrom("pp_versions")
    .select("id")
    .where("artifact", "=", artifact)
    .where("label", "=", alias);
  if (await labelled.executeTakeFirst())
    throw conflict(`"${alias}" is the label of a version of ${artifact}, and an alias would hide it.`);

  await db.deleteFrom("pp_aliases").where("id", "=", id).execute();
  if (to) await db.insertInto("pp_aliases").values({ id, artifact, name: alias, version_id: to.id }).execute();
  const last = await db
    .selectFrom("pp_alias_moves")
    .select("position")
    .where("artifact", "=", artifact)
    .orderBy("position", "desc")
    .limit(1)
    .executeTakeFirst();
  await db
    .insertInto("pp_alias_moves")
    .values({
      id: randomUUID(),
      artifact,
      position: (last?.position ?? 0) + 1,
      alias,
      version_id: to?.id ?? null,
      author,
      key_name: keyNameBeside(caller, author) ?? null,
      at: now(),
    })
    .execute();
  await record(change, {
    action: to ? "alias.move" : "alias.remove",
    namespace,
    subject: artifact,
    author,
    details: { alias, from: from?.version, to: to?.version, versionId: to?.id },
  });
  return from;
}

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
