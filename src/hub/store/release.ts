import { setTimeout as delay } from "node:timers/promises";
import type { PublishResult } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { quote } from "../../support/wording.js";
import { conflict, invalid } from "../errors.js";
import { type Change, type Context, keyNameBeside } from "./access.js";
import { moveAlias } from "./aliases.js";
import { record } from "./audit.js";
import { namespaceOfKey } from "./imports.js";
import { risksOfMove } from "./move-risks.js";
import { ensureNamespace, findNamespace } from "./namespaces.js";
import { type Options, type Planned, plan, rowAmong } from "./planning.js";
import type { Prepared } from "./prepare.js";
import { checkUnprotected } from "./protection.js";
import type { Database, VersionRow } from "./tables.js";
import { bodyOf, diffOf, infoOf, insertVersion, liveVersions, rowById, toVersion } from "./versions.js";

const MOST_ATTEMPTS = 200;

/** One version of a release. */
export interface Entry {
  artifact: string;
  options: Options;
  /** Its place among the items of `publishAll`, which a refusal then names. */
  item?: number;
  /** What the log says of its origin. */
  origin?: { rollbackTo?: string; draftSupersedes?: string };
  /** Compiles it, given the entries before it. */
  prepare(earlier: Planned[]): Promise<Prepared>;
  /** Runs first in the transaction, and may refuse it. */
  before?(db: Database): Promise<void>;
}

interface Step extends Planned, Pick<Prepared, "diagnostics"> {
  entry: Entry;
  /** The version that its alias left. */
  left?: VersionRow;
}

/** Thrown only to roll a transaction back. */
class Undo extends Error {
  constructor(readonly reason: "dry run" | "overtaken") {
    super(reason);
  }
}

export const newRows = (planned: Planned[]): VersionRow[] => planned.filter(({ isNew }) => isNew).map(({ row }) => row);

/** Runs a task, and marks its refusal with the item that caused it. */
export async function forItem<T>(item: number | undefined, task: () => T | Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    if (error instanceof HubError && item !== undefined) Object.assign(error, { item });
    throw error;
  }
}

export async function checkKind(
  db: Database,
  { artifact, kind }: Pick<VersionRow, "artifact" | "kind">,
): Promise<void> {
  const head = await db.selectFrom("pp_artifacts").selectAll().where("id", "=", artifact).executeTakeFirst();
  if (head?.latest_id && head.kind !== kind)
    throw conflict(`"${artifact}" is a ${head.kind}, so a ${kind} needs another name.`);
}

/** What may have changed since the row was planned. */
async function checkStillFits(db: Database, row: VersionRow): Promise<void> {
  await checkKind(db, row);
  for (const { id, namespace, name, version } of infoOf(row).imports) {
    if (!(await liveVersions(db, `${namespace}/${name}`).select("id").where("id", "=", id).executeTakeFirst())) {
      throw conflict(`${namespace}/${name} ${version} was removed a moment ago. Publish again.`);
    }
  }
  if (
    row.label !== null &&
    (await db.selectFrom("pp_aliases").select("id").where("id", "=", `${row.artifact}:${row.label}`).executeTakeFirst())
  ) {
    throw conflict(`${quote(row.label)} is an alias of ${row.artifact}, so it cannot be a label too.`);
  }
  if ((await findNamespace(db, row.namespace))?.visibility !== "public") return;
  for (const home of new Set(Object.keys(bodyOf(row).lock.fragments).map(namespaceOfKey))) {
    if ((await findNamespace(db, home))?.visibility !== "public")
      throw conflict(`"${row.namespace}" is public, so it cannot import text from a private namespace.`);
  }
}

export function recordPublish(change: Change, row: VersionRow, origin?: object): Promise<void> {
  const { author, hash, changelog, isFromDraft } = infoOf(row);
  const details = { version: row.version, versionId: row.id, kind: row.kind, hash, changelog, isFromDraft, ...origin };
  return record(change, {
    action: "version.publish",
    namespace: row.namespace,
    subject: row.artifact,
    author,
    details,
  });
}

async function planAll({ store, caller }: Context, entries: Entry[]): Promise<Step[]> {
  const steps: Step[] = [];
  for (const entry of entries) {
    await forItem(entry.item, async () => {
      const { author = caller.name, alias, expect } = entry.options;
      if (expect !== undefined && !alias)
        throw invalid("expect says where an alias points until now, so it needs alias.");
      const { candidate, diagnostics } = await entry.prepare(steps);
      await checkKind(store.db, candidate);
      const options = { ...entry.options, author, keyName: keyNameBeside(caller, author) };
      steps.push({ ...(await plan(store, candidate, options, newRows(steps))), entry, diagnostics });
    });
  }
  return steps;
}

/** Gives the version that the alias left. */
async function apply(change: Change, { entry, row, isNew }: Step): Promise<VersionRow | undefined> {
  const { db } = change;
  const { alias, author, expect, uses } = entry.options;
  await entry.before?.(db);
  await ensureNamespace(db, row.namespace, uses);
  if (isNew) {
    // While an alias is not set, a label of that name would answer in its place.
    if (row.label !== null) await checkUnprotected(change, row.namespace, row.label, "give a version that label");
    await checkStillFits(db, row);
    if (!(await insertVersion(db, row))) throw new Undo("overtaken");
    await recordPublish(change, row, entry.origin);
  } else if ((await rowById(db, row.id)).removed_at !== null) throw new Undo("overtaken");
  return alias ? moveAlias(change, { reference: row, alias, to: row, author, expect }) : undefined;
}

/** Says whether the plan still held. A dry run makes the same writes and undoes them, so it meets every refusal. */
async function commit({ store, caller }: Context, steps: Step[], dryRun: boolean): Promise<boolean> {
  if (!steps.some(({ isNew, entry }) => isNew || entry.options.alias || entry.before)) return true;
  try {
    await store.write(async (db) => {
      for (const step of steps) step.left = await forItem(step.entry.item, () => apply({ db, caller }, step));
      if (dryRun) throw new Undo("dry run");
    });
    return true;
  } catch (error) {
    if (!(error instanceof Undo)) throw error;
    return error.reason === "dry run";
  }
}

/** Plans outside the transaction, because that takes workers. If another server got in between, it plans again. */
async function planAndCommit(context: Context, entries: Entry[], dryRun: boolean): Promise<Step[]> {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const steps = await planAll(context, entries);
    if (await commit(context, steps, dryRun)) return steps;
    await delay(Math.random() * 20);
  }
  throw conflict("Others keep publishing the same names at the same moment. Try again.");
}

/** Publishes all the entries in one transaction, or none. */
export async function release(context: Context, entries: Entry[], dryRun = false): Promise<PublishResult[]> {
  const { store } = context;
  // Every release takes its names' turns in the same order, so two cannot wait for each other.
  const names = [...new Set(entries.map(({ artifact }) => artifact))].sort();
  const inTurns = (index: number): Promise<Step[]> => {
    const name = names[index];
    return name === undefined ? planAndCommit(context, entries, dryRun) : store.inTurn(name, () => inTurns(index + 1));
  };
  const steps = await inTurns(0);
  const results: PublishResult[] = [];
  for (const { entry, row, isNew, baseId, left, diagnostics, warnings = [] } of steps) {
    const { alias } = entry.options;
    const risks = alias && left ? await risksOfMove(context, alias, left, row) : {};
    const base = dryRun && baseId ? await rowAmong(store.db, newRows(steps), baseId) : undefined;
    results.push({
      created: isNew,
      version: await toVersion(context, row),
      diagnostics,
      ...risks,
      warnings: [...warnings, ...(risks.warnings ?? [])],
      ...(base && { diff: await diffOf(context, base, row) }),
    });
  }
  return results;
}
