import { parseReference } from "../../client/reference.js";
import { conflict, invalid } from "../errors.js";
import { FLAG, fields } from "../shape.js";
import { type Context, need, readability } from "./access.js";
import { moveAlias } from "./alias-moves.js";
import { assetEvent, assetKey, uploadKey } from "./assets.js";
import { type NewEvent, recordAll } from "./audit.js";
import { now } from "./store.js";
import { infoOf, liveVersions, refreshArtifact, selectVersion } from "./versions.js";

const REMOVE_OPTIONS = fields({}, { all: FLAG });

export async function remove(context: Context, ref: string, options?: { all?: boolean }): Promise<{ removed: number }> {
  const reference = parseReference(ref);
  need(context, "write", reference.namespace);
  // Everywhere else a bare name means the latest version, so it must not remove them all unasked.
  if (Boolean(reference.selector) === (REMOVE_OPTIONS.read(options, "The options").all === true))
    throw invalid("Either name one version, as in acme/triage:1.0.0, or ask for all of them with all.");
  const { store, caller } = context;
  const canRead = await readability(context);

  const { removed, assets } = await store.write(async (db) => {
    const { id, artifact, version } = await selectVersion(db, reference);
    const all = liveVersions(db, artifact).select("id");
    const doomed = reference.selector ? all.where("id", "=", id) : all;
    const subject = reference.selector ? `${artifact}:${version}` : artifact;

    const holders = await db
      .selectFrom("pp_pins")
      .innerJoin("pp_versions as holder", "holder.id", "version_id")
      .select(["holder.namespace", "holder.artifact", "holder.version"])
      .where("fragment_id", "in", doomed)
      .where("version_id", "not in", doomed)
      .limit(10)
      .execute();
    if (holders.length > 0) {
      const names = new Set(
        holders.map((holder) =>
          canRead(holder.namespace) ? `${holder.artifact}:${holder.version}` : "another version",
        ),
      );
      throw conflict(`${subject} cannot be removed, because it is imported by ${[...names].join(", ")}.`);
    }
    for (const { name } of await db
      .selectFrom("pp_aliases")
      .select("name")
      .where("version_id", "in", doomed)
      .execute()) {
      if (reference.selector)
        throw conflict(`${subject} cannot be removed while the alias "${name}" points to it. Move the alias first.`);
      await moveAlias({ db, caller }, { reference, alias: name });
    }

    const assets = await db
      .selectFrom("pp_assets as asset")
      .innerJoin("pp_versions as owner", "owner.id", "version_id")
      .select(["asset.id", "asset.info", "version_id", "is_complete", "namespace", "artifact", "version"])
      .where("version_id", "in", doomed)
      .orderBy("asset.created_at")
      .execute();
    const events: NewEvent[] = assets
      .filter(({ is_complete }) => is_complete)
      .map((row) => assetEvent("asset.remove", row, JSON.parse(row.info)));
    for (const row of await doomed.select(["version", "info"]).orderBy("revision").execute()) {
      const details = { version: row.version, versionId: row.id, hash: infoOf(row).hash };
      events.push({ action: "version.remove", namespace: reference.namespace, subject: artifact, details });
    }
    await recordAll({ db, caller }, events);

    await db.deleteFrom("pp_assets").where("version_id", "in", doomed).execute();
    await db.deleteFrom("pp_pins").where("version_id", "in", doomed).execute();
    const blank = { removed_at: now(), info: "{}", body: "{}", pack: "{}", tags: "", search: "" };
    const { numUpdatedRows } = await db
      .updateTable("pp_versions")
      .set(blank)
      .where("id", "in", doomed)
      .executeTakeFirstOrThrow();
    await refreshArtifact(db, artifact);
    return { removed: Number(numUpdatedRows), assets };
  });
  // The version is gone either way, so a blob that stays behind is the operator's to hear of.
  const keys = assets.flatMap(({ id, version_id }) => [assetKey(version_id, id), uploadKey(id)]);
  for (const key of keys) await store.blobs.remove(key).catch(store.onError);
  return { removed };
}
