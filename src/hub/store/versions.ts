import maxSatisfying from "semver/ranges/max-satisfying.js";
import validRange from "semver/ranges/valid.js";
import type { Asset, SourceFiles, Version, VersionDiff, VersionSummary } from "../../client/api.js";
import { parseReference, type Reference } from "../../client/reference.js";
import type { Bundle, Facts, Side } from "../../compiler/service.js";
import type { Lockfile } from "../../format/index.js";
import { quote } from "../../support/wording.js";
import { notFound } from "../errors.js";
import { type Context, needRead, readability, unknownName } from "./access.js";
import { batchesOf, selectFor } from "./batches.js";
import type { Database, Tables, VersionRow } from "./tables.js";

export type VersionInfo = Pick<
  VersionSummary,
  | "hash"
  | "author"
  | "keyName"
  | "changelog"
  | "description"
  | "tags"
  | "metadata"
  | "models"
  | "imports"
  | "environments"
  | "isFromDraft"
>;

/** A version holds all the text that it imports, so it builds whatever happens to the rest of the hub. */
export interface VersionBody extends Pick<Facts, "fileByModel" | "text"> {
  files: SourceFiles;
  lock: Lockfile;
}

export const SUMMARY_COLUMNS = [
  "id",
  "artifact",
  "namespace",
  "name",
  "kind",
  "revision",
  "version",
  "label",
  "info",
  "created_at",
] as const;
export type SummaryRow = Pick<VersionRow, (typeof SUMMARY_COLUMNS)[number]>;

export const artifactOf = ({ namespace, name }: Reference): string => `${namespace}/${name}`;
export const bodyOf = (row: Pick<VersionRow, "body">): VersionBody => JSON.parse(row.body);
export const infoOf = (row: Pick<VersionRow, "info">): VersionInfo => JSON.parse(row.info);

export function bundleOf(row: Pick<VersionRow, "kind" | "name" | "body">): Bundle | undefined {
  const { files, lock } = bodyOf(row);
  return row.kind === "pack" ? undefined : { kind: row.kind, name: row.name, files, lock };
}

export const sideOf = (row: Pick<VersionRow, "kind" | "name" | "info" | "body" | "pack" | "version">): Side => ({
  version: row.version,
  pack: JSON.parse(row.pack),
  bundle: bundleOf(row),
  environments: infoOf(row).environments,
});

export const liveVersions = (db: Database, artifact: string) =>
  db.selectFrom("pp_versions").where("artifact", "=", artifact).where("removed_at", "is", null);

export const rowById = (db: Database, id: string): Promise<VersionRow> =>
  db.selectFrom("pp_versions").selectAll().where("id", "=", id).executeTakeFirstOrThrow();

/** The highest version in a range. Without a range, a prerelease will do if there is nothing else. `unsaved` rows count too. */
export async function highestIn(
  db: Database,
  artifact: string,
  range: string,
  unsaved: VersionRow[] = [],
): Promise<VersionRow | undefined> {
  if (validRange(range) === null) return undefined;
  const coming = unsaved.filter((row) => row.artifact === artifact);
  const stored = await liveVersions(db, artifact).select("version").execute();
  const versions = [...stored, ...coming].map(({ version }) => version);
  const best =
    maxSatisfying(versions, range) ??
    (range === "*" ? maxSatisfying(versions, range, { includePrerelease: true }) : null);
  if (best === null) return undefined;
  return (
    coming.find(({ version }) => version === best) ??
    liveVersions(db, artifact).selectAll().where("version", "=", best).executeTakeFirst()
  );
}

/** A label is stored as it was given, where an accent may be part of its letter or follow it. */
const otherSpelling = (text: string): string | undefined =>
  [text.normalize("NFC"), text.normalize("NFD")].find((spelling) => spelling !== text);

/** Tries a selector as an id, `rev:N`, an alias, a label or a version, and then a range. */
export async function selectVersion(db: Database, reference: Reference): Promise<VersionRow> {
  const { namespace, name, selector = "latest" } = reference;
  const artifact = artifactOf(reference);
  const head = await db.selectFrom("pp_artifacts").select("latest_id").where("id", "=", artifact).executeTakeFirst();
  if (!head?.latest_id) throw unknownName(namespace, name);
  const by = (column: "id" | "revision" | "label" | "version", value: string | number | undefined) =>
    value === undefined
      ? undefined
      : liveVersions(db, artifact).selectAll().where(column, "=", value).executeTakeFirst();
  const aliased = async () =>
    (
      await db
        .selectFrom("pp_aliases")
        .select("version_id")
        .where("id", "=", `${artifact}:${selector.normalize("NFC")}`)
        .executeTakeFirst()
    )?.version_id;
  const revision = /^rev:(\d{1,15})$/.exec(selector)?.[1];
  const row =
    (await by("id", selector === "latest" ? head.latest_id : selector)) ??
    (await by("revision", revision === undefined ? undefined : Number(revision))) ??
    (await by("id", await aliased())) ??
    (await by("label", selector)) ??
    (await by("label", otherSpelling(selector))) ??
    (await by("version", selector)) ??
    (await highestIn(db, artifact, selector));
  if (!row) throw notFound(`"${artifact}" has no version, label or alias that fits ${quote(selector)}.`);
  return row;
}

export async function readVersion(context: Context, ref: string): Promise<VersionRow> {
  const reference = parseReference(ref);
  await needRead(context, reference.namespace, reference.name);
  return selectVersion(context.store.db, reference);
}

export async function toSummaries(context: Context, rows: SummaryRow[]): Promise<VersionSummary[]> {
  if (rows.length === 0) return [];
  const canRead = await readability(context);
  const aliases = await context.store.db
    .selectFrom("pp_aliases")
    .select(["name", "version_id"])
    .where(
      "version_id",
      "in",
      rows.map(({ id }) => id),
    )
    .orderBy("name")
    .execute();
  return rows.map((row) => {
    const { id, namespace, name, kind, revision, version, label, created_at } = row;
    const info = infoOf(row);
    return {
      id,
      namespace,
      name,
      kind,
      revision,
      version,
      ...(label !== null && { label }),
      ...info,
      imports: info.imports.filter((pin) => canRead(pin.namespace)),
      aliases: aliases.flatMap((alias) => (alias.version_id === id ? alias.name : [])),
      createdAt: created_at,
    };
  });
}

export const toSummary = async (context: Context, row: SummaryRow): Promise<VersionSummary> =>
  (await toSummaries(context, [row]))[0] as VersionSummary;

export async function diffOf(context: Context, old: VersionRow, next: VersionRow): Promise<VersionDiff> {
  const result = await context.store.jobs.run("diff", { old: sideOf(old), next: sideOf(next) });
  return { from: await toSummary(context, old), to: await toSummary(context, next), ...result };
}

export async function assetsOf(db: Database, versionId: string): Promise<Asset[]> {
  const rows = await db
    .selectFrom("pp_assets")
    .select("info")
    .where("version_id", "=", versionId)
    .where("is_complete", "=", 1)
    .orderBy("created_at", "desc")
    .orderBy("id")
    .execute();
  return rows.map(({ info }) => JSON.parse(info));
}

export const toVersion = async (context: Context, row: VersionRow): Promise<Version> => ({
  ...(await toSummary(context, row)),
  files: bodyOf(row).files,
  assets: await assetsOf(context.store.db, row.id),
});

export const resolve = (context: Context, ref: string): Promise<Version> =>
  context.store.cached(`resolve ${context.caller.id} ${JSON.stringify(ref)}`, async () =>
    toVersion(context, await readVersion(context, ref)),
  );

/** Adds a batch of rows, with their pins. Says whether it added all: an id, revision, version or label may be taken. */
export async function insertVersions(db: Database, rows: VersionRow[]): Promise<boolean> {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto("pp_versions")
    .values(rows)
    .onConflict((clash) => clash.doNothing())
    .executeTakeFirstOrThrow();
  if (Number(numInsertedOrUpdatedRows) !== rows.length) return false;
  await insertPins(db, rows);
  return true;
}

export async function insertPins(db: Database, rows: VersionRow[]): Promise<void> {
  const pins = rows.flatMap((row) => {
    const fragments = new Set(row.removed_at ? [] : infoOf(row).imports.map(({ id }) => id));
    return [...fragments].map((fragment_id) => ({ id: `${row.id}:${fragment_id}`, version_id: row.id, fragment_id }));
  });
  for (const batch of batchesOf(pins)) await db.insertInto("pp_pins").values(batch).execute();
}

/** The row of an artifact whose latest version this is. */
export const asLatest = ({ id, artifact, namespace, name, kind, revision }: VersionRow): Tables["pp_artifacts"] => ({
  id: artifact,
  namespace,
  name,
  kind,
  revision,
  latest_id: id,
});

export async function saveArtifacts(db: Database, heads: Tables["pp_artifacts"][]): Promise<void> {
  if (heads.length === 0) return;
  await db
    .insertInto("pp_artifacts")
    .values(heads)
    .onConflict((clash) =>
      clash.column("id").doUpdateSet(({ ref }) => ({
        kind: ref("excluded.kind"),
        revision: ref("excluded.revision"),
        latest_id: ref("excluded.latest_id"),
      })),
    )
    .execute();
}

/** Brings their artifacts' rows up to date with one batch of new versions, which come in any order and may be removed ones. */
export async function advanceArtifacts(db: Database, rows: VersionRow[]): Promise<void> {
  const known = await selectFor(
    rows.map(({ artifact }) => artifact),
    (ids) =>
      db
        .selectFrom("pp_artifacts as head")
        .leftJoin("pp_versions as latest", "latest.id", "head.latest_id")
        .selectAll("head")
        .select("latest.revision as latestRevision")
        .where("head.id", "in", ids)
        .execute(),
  );
  const heads = new Map(known.map((head) => [head.id, head]));
  for (const row of rows) {
    const head = heads.get(row.artifact) ?? { ...asLatest(row), latest_id: null, latestRevision: null };
    heads.set(row.artifact, head);
    if (row.removed_at === null && (head.latestRevision === null || row.revision > head.latestRevision))
      Object.assign(head, { kind: row.kind, latest_id: row.id, latestRevision: row.revision });
    else if (head.latest_id === null && row.revision > head.revision) head.kind = row.kind;
    head.revision = Math.max(head.revision, row.revision);
  }
  await saveArtifacts(
    db,
    [...heads.values()].map(({ latestRevision: _latestRevision, ...head }) => head),
  );
}

/** Adds a version that need not be its name's latest. Says whether it did. */
export async function insertVersion(db: Database, row: VersionRow): Promise<boolean> {
  if (!(await insertVersions(db, [row]))) return false;
  await advanceArtifacts(db, [row]);
  return true;
}

/** An artifact's row follows from its versions. */
export async function refreshArtifact(db: Database, id: string): Promise<void> {
  const columns = ["id", "namespace", "name", "kind", "revision"] as const;
  const last = await db
    .selectFrom("pp_versions")
    .select(columns)
    .where("artifact", "=", id)
    .orderBy("revision", "desc")
    .limit(1)
    .executeTakeFirstOrThrow();
  const latest = await liveVersions(db, id).select(columns).orderBy("revision", "desc").limit(1).executeTakeFirst();
  const row = { ...last, id, kind: (latest ?? last).kind, latest_id: latest?.id ?? null };
  await db
    .insertInto("pp_artifacts")
    .values(row)
    .onConflict((clash) => clash.column("id").doUpdateSet(row))
    .execute();
}
