import type { ArtifactKind } from "../../client/api.js";
import { quote } from "../../support/wording.js";
import { conflict } from "../errors.js";
import type { Change } from "./access.js";
import { type Move, moveAliases } from "./alias-moves.js";
import { type NewEvent, recordAll } from "./audit.js";
import { BATCH_CHARACTERS, BATCH_ROWS, forItem, selectFor } from "./batches.js";
import { namespaceOfKey } from "./imports.js";
import { ensureNamespace } from "./namespaces.js";
import type { Options, Planned } from "./planning.js";
import { protectionIn } from "./protection.js";
import type { Database, Tables, VersionRow } from "./tables.js";
import { asLatest, bodyOf, infoOf, insertVersions, saveArtifacts } from "./versions.js";

/** What a release asks for one version. */
export interface Wish {
  options: Options;
  /** Its place among the items of `publishAll`, which a refusal then names. */
  item?: number;
  /** What the log says of its origin. */
  origin?: { rollbackTo?: string; draftSupersedes?: string };
  /** Runs first in the transaction, and may refuse it. */
  before?(db: Database): Promise<void>;
}

export interface Step extends Planned {
  entry: Wish;
  /** The version that its alias left. */
  left?: VersionRow;
}

/** Another write has made the plan useless. */
export class Overtaken extends Error {}

type Head = Tables["pp_artifacts"];

function checkKindOf(head: Head | undefined, kind: ArtifactKind): void {
  if (head?.latest_id && head.kind !== kind)
    throw conflict(`"${head.id}" is a ${head.kind}, so a ${kind} needs another name.`);
}

export async function checkKind(db: Database, row: Pick<VersionRow, "artifact" | "kind">): Promise<void> {
  const head = await db.selectFrom("pp_artifacts").selectAll().where("id", "=", row.artifact).executeTakeFirst();
  checkKindOf(head, row.kind);
}

export function publishEvent(row: VersionRow, origin?: object): NewEvent {
  const { author, hash, changelog, isFromDraft } = infoOf(row);
  const details = { version: row.version, versionId: row.id, kind: row.kind, hash, changelog, isFromDraft, ...origin };
  return { action: "version.publish", namespace: row.namespace, subject: row.artifact, author, details };
}

/** Runs of steps that can share their statements, because no name occurs twice in one. */
function* batchesOfSteps(steps: Step[]): Generator<Step[]> {
  const batch = new Map<string, Step>();
  let size = 0;
  for (const step of steps) {
    if (batch.has(step.row.artifact) || batch.size === BATCH_ROWS || size > BATCH_CHARACTERS) {
      yield [...batch.values()];
      batch.clear();
      size = 0;
    }
    batch.set(step.row.artifact, step);
    size += step.row.body.length + step.row.pack.length + step.row.search.length;
  }
  yield [...batch.values()];
}

const idsOf = (rows: { id: string }[]): Set<string> => new Set(rows.map(({ id }) => id));
const labelAsAlias = ({ artifact, label }: VersionRow): string => `${artifact}:${label?.normalize("NFC")}`;

/** All that may have changed since the steps were planned. */
async function standingFor(change: Change, steps: Step[]) {
  const { db } = change;
  const rows = steps.filter(({ isNew }) => isNew).map(({ row }) => row);
  const labelled = rows.filter(({ label }) => label !== null);
  const heads = await selectFor(
    rows.map(({ artifact }) => artifact),
    (ids) => db.selectFrom("pp_artifacts").selectAll().where("id", "in", ids).execute(),
  );
  const live = await selectFor(
    steps.flatMap(({ row, isNew }) => (isNew ? infoOf(row).imports.map(({ id }) => id) : row.id)),
    (ids) => db.selectFrom("pp_versions").select("id").where("id", "in", ids).where("removed_at", "is", null).execute(),
  );
  const aliases = await selectFor(labelled.map(labelAsAlias), (ids) =>
    db.selectFrom("pp_aliases").select("id").where("id", "in", ids).execute(),
  );
  const open = await db.selectFrom("pp_namespaces").select("id").where("visibility", "=", "public").execute();
  return {
    heads: new Map(heads.map((head) => [head.id, head])),
    liveVersions: idsOf([...live, ...rows]),
    aliases: idsOf(aliases),
    publicNamespaces: idsOf(open),
    checkUnprotected: await protectionIn(
      change,
      labelled.map(({ namespace }) => namespace),
    ),
  };
}

function checkStillFits({ row, isNew }: Step, standing: Awaited<ReturnType<typeof standingFor>>): void {
  const { heads, liveVersions, aliases, publicNamespaces, checkUnprotected } = standing;
  if (!liveVersions.has(row.id)) throw new Overtaken();
  if (!isNew) return;
  // While an alias is not set, a label of that name would answer in its place.
  if (row.label !== null) checkUnprotected(row.namespace, row.label, "give a version that label");
  const head = heads.get(row.artifact);
  checkKindOf(head, row.kind);
  if (head && head.revision >= row.revision) throw new Overtaken();
  const gone = infoOf(row).imports.find(({ id }) => !liveVersions.has(id));
  if (gone) throw conflict(`${gone.namespace}/${gone.name} ${gone.version} was removed a moment ago. Publish again.`);
  if (row.label !== null && aliases.has(labelAsAlias(row)))
    throw conflict(`${quote(row.label)} is an alias of ${row.artifact}, so it cannot be a label too.`);
  if (!publicNamespaces.has(row.namespace)) return;
  if (!Object.keys(bodyOf(row).lock.fragments).every((key) => publicNamespaces.has(namespaceOfKey(key))))
    throw conflict(`"${row.namespace}" is public, so it cannot import text from a private namespace.`);
}

/** Each row is its name's latest version. */
async function addVersions(change: Change, steps: Step[]): Promise<void> {
  if (steps.length === 0) return;
  const rows = steps.map(({ row }) => row);
  if (!(await insertVersions(change.db, rows))) throw new Overtaken();
  await saveArtifacts(change.db, rows.map(asLatest));
  const events = steps.map(({ row, entry }) => publishEvent(row, entry.origin));
  await recordAll(change, events);
}

function moveOf({ row, entry: { item, options } }: Step): Move[] {
  const { alias, author, expect } = options;
  return alias ? [{ reference: row, alias, to: row, author, expect, item }] : [];
}

/** Checks and writes planned versions. Every other write waits for this, so it takes a few statements for a whole batch. */
export async function writeSteps(change: Change, steps: Step[]): Promise<void> {
  const namespaces = new Set<string>();
  for (const { entry, row } of steps) {
    await forItem(entry.item, () => entry.before?.(change.db));
    if (!namespaces.has(row.namespace)) await ensureNamespace(change.db, row.namespace, entry.options.uses);
    namespaces.add(row.namespace);
  }
  for (const batch of batchesOfSteps(steps)) {
    const standing = await standingFor(change, batch);
    for (const step of batch) await forItem(step.entry.item, () => checkStillFits(step, standing));
    const added = batch.filter(({ isNew }) => isNew);
    await addVersions(change, added);
    const left = await moveAliases(change, batch.flatMap(moveOf));
    for (const step of batch) step.left = left.get(step.row.artifact);
  }
}
