import { randomUUID } from "node:crypto";
import type { MoveOptions } from "../../client/api.js";
import type { Reference } from "../../client/reference.js";
import { quote } from "../../support/wording.js";
import { conflict } from "../errors.js";
import { type Change, keyNameBeside } from "./access.js";
import { type NewEvent, recordAll } from "./audit.js";
import { forItem } from "./batches.js";
import { protectionIn } from "./protection.js";
import { now } from "./store.js";
import type { Database, VersionRow } from "./tables.js";
import { artifactOf } from "./versions.js";

export interface Move extends MoveOptions {
  reference: Reference;
  alias: string;
  /** Without it, the alias is removed. */
  to?: Pick<VersionRow, "id" | "version">;
  /** Its place among the items of `publishAll`, which a refusal then names. */
  item?: number;
}

const idOf = ({ reference, alias }: Move): string => `${artifactOf(reference)}:${alias}`;
const artifactsOf = (moves: Pick<Move, "reference">[]): string[] => moves.map(({ reference }) => artifactOf(reference));

function checkExpected(move: Move, current: VersionRow | undefined): void {
  const names = current ? [current.version, current.id, current.label, `rev:${current.revision}`] : ["none"];
  if (move.expect === undefined || names.includes(move.expect)) return;
  const state = current ? `points at ${current.version}` : "is not set";
  throw conflict(`The alias ${idOf(move)} ${state}, but ${quote(move.expect)} was expected, so it stays as it is.`);
}

/** The versions that the aliases point at until now, by their names. */
async function targetsOf(db: Database, moves: Move[]): Promise<Map<string, VersionRow>> {
  const rows = await db
    .selectFrom("pp_aliases as alias")
    .innerJoin("pp_versions as target", "target.id", "alias.version_id")
    .selectAll("target")
    .where("alias.id", "in", moves.map(idOf))
    .execute();
  return new Map(rows.map((row) => [row.artifact, row]));
}

async function checkAllowed(change: Change, moves: Move[]): Promise<void> {
  const namespaces = moves.map(({ reference }) => reference.namespace);
  const checkUnprotected = await protectionIn(change, namespaces);
  const labelled = await change.db
    .selectFrom("pp_versions")
    .select(["artifact", "label"])
    .where("artifact", "in", artifactsOf(moves))
    .where("label", "in", [...new Set(moves.flatMap(({ alias }) => [alias, alias.normalize("NFD")]))])
    .execute();
  for (const { reference, alias, to, item } of moves) {
    const artifact = artifactOf(reference);
    await forItem(item, () => {
      checkUnprotected(reference.namespace, alias, to ? "move it" : "remove it");
      if (labelled.some((row) => row.artifact === artifact && row.label?.normalize("NFC") === alias))
        throw conflict(`"${alias}" is the label of a version of ${artifact}, and an alias would hide it.`);
    });
  }
}

async function point(db: Database, moves: Move[]): Promise<void> {
  await db.deleteFrom("pp_aliases").where("id", "in", moves.map(idOf)).execute();
  const rows = moves.flatMap((move) =>
    move.to ? { id: idOf(move), artifact: artifactOf(move.reference), name: move.alias, version_id: move.to.id } : [],
  );
  if (rows.length > 0) await db.insertInto("pp_aliases").values(rows).execute();
}

export async function addToHistory(
  { db, caller }: Change,
  moves: (Omit<Move, "to"> & { to?: { id: string } })[],
): Promise<void> {
  const ends = await db
    .selectFrom("pp_alias_moves")
    .select(({ fn }) => ["artifact", fn.max("position").as("position")])
    .where("artifact", "in", artifactsOf(moves))
    .groupBy("artifact")
    .execute();
  const lastPositions = new Map(ends.map(({ artifact, position }) => [artifact, position]));
  const rows = moves.map(({ reference, alias, to, author = caller.name }) => ({
    id: randomUUID(),
    artifact: artifactOf(reference),
    position: (lastPositions.get(artifactOf(reference)) ?? 0) + 1,
    alias,
    version_id: to?.id ?? null,
    author,
    key_name: keyNameBeside(caller, author) ?? null,
    at: now(),
  }));
  await db.insertInto("pp_alias_moves").values(rows).execute();
}

const eventOf = ({ reference, alias, to, author }: Move, from: VersionRow | undefined): NewEvent => ({
  action: to ? "alias.move" : "alias.remove",
  namespace: reference.namespace,
  subject: artifactOf(reference),
  author,
  details: { alias, from: from?.version, to: to?.version, versionId: to?.id },
});

/**
 * The one way by which a key changes aliases. It takes one batch, with one move for a name at most. Gives the version that
 * each name's alias left, if it left one.
 */
export async function moveAliases(change: Change, asked: Move[]): Promise<Map<string, VersionRow>> {
  if (asked.length === 0) return new Map();
  const left = await targetsOf(change.db, asked);
  const moves: Move[] = [];
  for (const move of asked) {
    const artifact = artifactOf(move.reference);
    await forItem(move.item, () => checkExpected(move, left.get(artifact)));
    if (left.get(artifact)?.id === move.to?.id) left.delete(artifact);
    else moves.push(move);
  }
  if (moves.length === 0) return left;
  await checkAllowed(change, moves);
  await point(change.db, moves);
  await addToHistory(change, moves);
  const events = moves.map((move) => eventOf(move, left.get(artifactOf(move.reference))));
  await recordAll(change, events);
  return left;
}

export const moveAlias = async (change: Change, move: Move): Promise<VersionRow | undefined> =>
  (await moveAliases(change, [move])).get(artifactOf(move.reference));
