import { setTimeout as delay } from "node:timers/promises";
import type { PublishResult } from "../../client/api.js";
import { conflict, invalid } from "../errors.js";
import { type Context, keyNameBeside } from "./access.js";
import { forItem } from "./batches.js";
import { risksOfMove } from "./move-risks.js";
import { type Planned, plan, rowAmong } from "./planning.js";
import type { Prepared } from "./prepare.js";
import { checkKind, Overtaken, type Step, type Wish, writeSteps } from "./release-write.js";
import type { VersionRow } from "./tables.js";
import { diffOf, toVersion } from "./versions.js";

const MOST_ATTEMPTS = 200;

/** One version of a release. */
export interface Entry extends Wish {
  artifact: string;
  /** Compiles it, given the entries before it. */
  prepare(earlier: Planned[]): Promise<Prepared>;
}

type CompiledStep = Step & Pick<Prepared, "diagnostics">;

/** Thrown only to roll a transaction back. */
class DryRun extends Error {}

export const newRows = (planned: Planned[]): VersionRow[] => planned.filter(({ isNew }) => isNew).map(({ row }) => row);

async function planAll({ store, caller }: Context, entries: Entry[]): Promise<CompiledStep[]> {
  const steps: CompiledStep[] = [];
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

/** Says whether the plan still held. A dry run makes the same writes and undoes them, so it meets every refusal. */
async function commit({ store, caller }: Context, steps: Step[], dryRun: boolean): Promise<boolean> {
  if (!steps.some(({ isNew, entry }) => isNew || entry.options.alias || entry.before)) return true;
  try {
    await store.write(async (db) => {
      await writeSteps({ db, caller }, steps);
      if (dryRun) throw new DryRun();
    });
    return true;
  } catch (error) {
    if (error instanceof DryRun) return true;
    if (error instanceof Overtaken) return false;
    throw error;
  }
}

/** Plans outside the transaction, because that takes workers. If another server got in between, it plans again. */
async function planAndCommit(context: Context, entries: Entry[], dryRun: boolean): Promise<CompiledStep[]> {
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
  const inTurns = (index: number): Promise<CompiledStep[]> => {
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
