import type { ImportResult } from "../../client/api.js";
import { checkName, checkNamespace } from "../../client/reference.js";
import { own, print, type Values } from "../../runtime/values.js";
import { conflict, invalid } from "../errors.js";
import { list, OBJECT, optional } from "../shape.js";
import { type Context, need } from "./access.js";
import { moveAlias } from "./alias-moves.js";
import { record } from "./audit.js";
import { LINE } from "./input.js";
import { ensureNamespace } from "./namespaces.js";
import { historyOf, numberedRow } from "./planning.js";
import { prepareSources } from "./prepare.js";
import { ID } from "./records.js";
import { checkKind, publishEvent } from "./release-write.js";
import { tally } from "./restore.js";
import { checkAlias, isReserved } from "./selectors.js";
import { insertVersion, rowById } from "./versions.js";

export const PROMPTDB_VERSIONS = list(OBJECT, 100_000);

/** promptdb's times have no zone, and are in UTC. */
function timeOf(value: unknown): string {
  const text = LINE.check(value, "created_at");
  const date = new Date(/(?:Z|[+-]\d\d:\d\d)$/.test(text) ? text : `${text}Z`);
  if (Number.isNaN(date.getTime())) throw invalid("created_at must be a time.");
  return date.toISOString();
}

async function importVersion(context: Context, item: Values): Promise<boolean> {
  const { store } = context;
  const id = ID.check(item.version_id, "version_id");
  const revision = Number(print(item.revision));
  if (!Number.isSafeInteger(revision) || revision < 1) throw invalid("revision must be a whole number from 1.");
  if (await store.db.selectFrom("pp_versions").select("id").where("id", "=", id).executeTakeFirst()) return false;
  const reference = { namespace: checkNamespace(item.namespace), name: checkName(item.name) };
  const { declared_variables: _found, ...spec } = OBJECT.check(item.spec, "spec");
  const { candidate } = await prepareSources(context, reference, "prompt", {
    [`${reference.name}.json`]: `${JSON.stringify(spec, null, 2)}\n`,
  });

  const history = await historyOf(store.db, candidate.artifact);
  // The list comes newest first, so a number follows from the revision and not from the version before.
  const version =
    [candidate.declared, `0.${revision}.0`].find((number) => number && !history.isTaken(number)) ?? `0.${revision}.1`;
  const userVersion = optional(LINE).check(item.user_version, "user_version");
  const numbers = {
    id,
    revision,
    version,
    label: userVersion && !isReserved(userVersion) ? userVersion : null,
    created_at: timeOf(item.created_at),
  };
  const author = optional(LINE).check(item.created_by, "created_by");
  const row = await numberedRow(store, candidate, numbers, { author });
  await store.write(async (db) => {
    await ensureNamespace(db, row.namespace);
    await checkKind(db, row);
    if (!(await insertVersion(db, row))) throw conflict("the hub has another version with this revision or label");
    await record({ db, caller: context.caller }, publishEvent(row, { importedFrom: "promptdb" }));
  });
  return true;
}

export async function importPromptdb(context: Context, versions: unknown[]): Promise<ImportResult> {
  need(context, "admin", "*");
  const result: ImportResult = { imported: 0, skipped: 0, failed: [] };
  for (const item of PROMPTDB_VERSIONS.check(versions, "versions")) {
    const artifact = [item.namespace, item.name]
      .map((part) => (typeof part === "string" ? part.normalize("NFC") : "?"))
      .join("/");
    const before = result.imported;
    await tally(result, `${artifact}:rev:${JSON.stringify(item.revision)}`, () => importVersion(context, item));
    const aliases = own(item, "aliases");
    // Only for a version that is new here, so that importing again does not undo a later move. `latest` needs no row.
    for (const alias of result.imported > before && Array.isArray(aliases)
      ? aliases.filter((name) => name !== "latest")
      : []) {
      await tally(result, `${artifact} alias ${JSON.stringify(alias)}`, async () => {
        await context.store.write(async (db) => {
          const to = await rowById(db, `${item.version_id}`);
          await moveAlias({ db, caller: context.caller }, { reference: to, alias: checkAlias(alias), to });
        });
        return undefined;
      });
    }
  }
  return result;
}
