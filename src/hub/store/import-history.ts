import type { AuditAction } from "../../client/audit.js";
import { parseReference } from "../../client/reference.js";
import type { Change } from "./access.js";
import { addToHistory } from "./alias-moves.js";
import { type NewEvent, recordAll } from "./audit.js";
import { selectFor } from "./batches.js";
import { differences } from "./namespaces.js";
import type { Database, Tables } from "./tables.js";

const IMPORTED = { importedFrom: "export" };

/**
 * An export brings its own events, which say where its aliases and environments came from. But an older backup may bring
 * back one that the log here says was removed. That is a change of its own, so only those of `events` are recorded.
 */
async function recordReturns(change: Change, events: NewEvent[], removal: AuditAction, field: string): Promise<void> {
  const removals = await selectFor(
    events.map(({ subject }) => subject),
    (subjects) =>
      change.db
        .selectFrom("pp_events")
        .select(["subject", "details"])
        .where("subject", "in", subjects)
        .where("action", "=", removal)
        .execute(),
  );
  const removed = new Set(removals.map(({ subject, details }) => `${subject}:${JSON.parse(details)[field]}`));
  const returns = events.filter(({ subject, details }) => removed.has(`${subject}:${details[field]}`));
  await recordAll(change, returns);
}

export async function recordAliases(change: Change, aliases: Tables["pp_aliases"][]): Promise<void> {
  const targets = await selectFor(
    aliases.map(({ id }) => id),
    (ids) =>
      change.db
        .selectFrom("pp_aliases as alias")
        .innerJoin("pp_versions as target", "target.id", "alias.version_id")
        .select(["alias.name", "alias.artifact", "target.id", "target.namespace", "target.version"])
        .where("alias.id", "in", ids)
        .orderBy("alias.id")
        .execute(),
  );
  const events = targets.map(
    ({ name, artifact, id, namespace, version }): NewEvent => ({
      action: "alias.move",
      namespace,
      subject: artifact,
      details: { alias: name, to: version, versionId: id, ...IMPORTED },
    }),
  );
  await recordReturns(change, events, "alias.remove", "alias");
}

export function recordEnvironments(change: Change, environments: Tables["pp_environments"][]): Promise<void> {
  const events = environments.map(
    ({ namespace, name, vars }): NewEvent => ({
      action: "environment.set",
      namespace,
      subject: namespace,
      details: { env: name, changed: differences({}, JSON.parse(vars)), ...IMPORTED },
    }),
  );
  return recordReturns(change, events, "environment.remove", "env");
}

/** The imported aliases whose last move does not lead to where they point. */
const unexplainedAliases = (db: Database): Promise<Tables["pp_aliases"][]> =>
  db
    .selectFrom("pp_aliases as alias")
    .innerJoin("pp_imported_aliases as noted", "noted.id", "alias.id")
    .selectAll("alias")
    .where("noted.is_applied", "=", 1)
    .where((row) => {
      const lastTarget = row
        .selectFrom("pp_alias_moves as move")
        .select("move.version_id")
        .whereRef("move.artifact", "=", "alias.artifact")
        .whereRef("move.alias", "=", "alias.name")
        .orderBy("move.position", "desc")
        .limit(1);
      return row("alias.version_id", "!=", row.fn.coalesce(lastTarget, row.val("")));
    })
    .execute();

/** Runs at the export's end, because a move that is added earlier would take the place of one of the export's. */
export async function completeHistory(change: Change): Promise<void> {
  for (const { artifact, name, version_id } of await unexplainedAliases(change.db))
    await addToHistory(change, [{ reference: parseReference(artifact), alias: name, to: { id: version_id } }]);
}
