import type {
  Draft,
  DraftInput,
  HubApi,
  IfMatch,
  Preview,
  PublishDraftOptions,
  PublishResult,
} from "../../client/api.js";
import { checkNamespace, parseReference, type Reference } from "../../client/reference.js";
import { hashOf } from "../../compiler/service.js";
import { own } from "../../runtime/values.js";
import { conflict, notFound } from "../errors.js";
import { described, fields, nullable, passedOn, withBlanks } from "../shape.js";
import { type Context, holds, need } from "./access.js";
import { baseRevision, latestRevision, standingOf } from "./draft-base.js";
import { DRAFT_KIND, ENV, FILES, LINE } from "./input.js";
import { ensureNamespace, environmentsOf } from "./namespaces.js";
import { withImports } from "./prepare.js";
import { loneEntry, releaseOne } from "./publish.js";
import { DRY_RUN, PUBLISH_OPTIONS } from "./publish-input.js";
import { now } from "./store.js";
import type { Database, Tables } from "./tables.js";
import { artifactOf, selectVersion } from "./versions.js";

type Row = Tables["pp_drafts"];

/** Whatever is not the draft's etag is a conflict, so no value is blank or invalid. */
const ETAG = withBlanks([], passedOn<string>("string"));
export const IF_MATCH = { ifMatch: described("The etag that the draft must still have.", ETAG) };
export const DRAFT_INPUT = fields(
  { files: FILES },
  {
    kind: DRAFT_KIND,
    author: LINE,
    base: described("Selects the version that these files came from, or were merged with.", LINE),
    ifMatch: described("The etag of the draft that this one replaces, or null if there must be none.", nullable(ETAG)),
  },
);
export const PREVIEW_OPTIONS = fields({}, { env: ENV, files: FILES, kind: DRAFT_KIND });
export const PUBLISH_DRAFT_OPTIONS = fields(
  {},
  {
    ...PUBLISH_OPTIONS,
    ...IF_MATCH,
    dryRun: DRY_RUN,
    supersede: described("Confirms that the draft replaces this version, which it is behind.", LINE),
  },
);

async function toEntry(db: Database, row: Omit<Row, "files">): Promise<Omit<Draft, "files">> {
  const { namespace, name, kind, author, etag, updated_at } = row;
  return {
    namespace,
    name,
    kind,
    ...(author && { author }),
    etag,
    updatedAt: updated_at,
    ...(await standingOf(db, row)),
  };
}
const toDraft = async (db: Database, row: Row): Promise<Draft> => ({
  ...(await toEntry(db, row)),
  files: JSON.parse(row.files),
});

function writable(context: Context, ref: string): Reference {
  const reference = parseReference(ref);
  need(context, "write", reference.namespace);
  return reference;
}

/** The kind that is given, else that of the draft or the published name. */
async function kindOf(db: Database, id: string, given?: Row["kind"]): Promise<Row["kind"]> {
  if (given) return given;
  const known =
    (await db.selectFrom("pp_drafts").select("kind").where("id", "=", id).executeTakeFirst()) ??
    (await db.selectFrom("pp_artifacts").select("kind").where("id", "=", id).executeTakeFirst());
  return known?.kind === "fragment" ? "fragment" : "prompt";
}

function checkUnchanged(id: string, current: Pick<Draft, "etag" | "author"> | undefined, ifMatch: unknown): void {
  if (ifMatch === undefined || ifMatch === (current?.etag ?? null)) return;
  throw conflict(
    current
      ? `The draft of "${id}" was changed by ${current.author} in the meantime.`
      : `The draft of "${id}" was published or removed in the meantime.`,
  );
}

async function checkCurrent(db: Database, id: string, ifMatch: unknown): Promise<void> {
  const row = await db.selectFrom("pp_drafts").select(["etag", "author"]).where("id", "=", id).executeTakeFirst();
  checkUnchanged(id, row && { etag: row.etag, author: row.author ?? undefined }, ifMatch);
}

export async function listDrafts(context: Context, namespace?: string): Promise<Omit<Draft, "files">[]> {
  let query = context.store.db
    .selectFrom("pp_drafts")
    .select(["id", "namespace", "name", "kind", "author", "etag", "updated_at", "base_revision"])
    .orderBy("id");
  if (namespace) {
    need(context, "write", checkNamespace(namespace));
    query = query.where("namespace", "=", checkNamespace(namespace));
  }
  const entries: Omit<Draft, "files">[] = [];
  for (const row of await query.execute())
    if (holds(context.caller, "write", row.namespace)) entries.push(await toEntry(context.store.db, row));
  return entries;
}

async function rowOf(context: Context, ref: string): Promise<Row> {
  const id = artifactOf(writable(context, ref));
  const row = await context.store.db.selectFrom("pp_drafts").selectAll().where("id", "=", id).executeTakeFirst();
  if (!row) throw notFound(`There is no draft of "${id}".`);
  return row;
}

export const getDraft = async (context: Context, ref: string): Promise<Draft> =>
  toDraft(context.store.db, await rowOf(context, ref));

/** The revision that a selector picks, else the saved draft's base, else the latest. */
async function baseFor(db: Database, reference: Reference, selector: string | undefined): Promise<number> {
  if (selector) return (await selectVersion(db, { ...reference, selector })).revision;
  const id = artifactOf(reference);
  const saved = await db
    .selectFrom("pp_drafts")
    .select(["id", "etag", "updated_at", "base_revision"])
    .where("id", "=", id)
    .executeTakeFirst();
  return saved ? baseRevision(db, saved) : latestRevision(db, id);
}

export async function saveDraft(context: Context, ref: string, input: DraftInput): Promise<Draft> {
  const reference = writable(context, ref);
  const { kind, files, author = context.caller.name, ifMatch, base } = DRAFT_INPUT.read(input, "The draft");
  const { namespace, name } = reference;
  const id = artifactOf(reference);
  const content = {
    id,
    namespace,
    name,
    kind: await kindOf(context.store.db, id, kind),
    files: JSON.stringify(files),
    author,
    etag: hashOf(files),
    updated_at: now(),
  };
  return context.store.write(async (db) => {
    await checkCurrent(db, id, ifMatch);
    await ensureNamespace(db, namespace);
    const row: Row = { ...content, base_revision: await baseFor(db, reference, base) };
    await db
      .insertInto("pp_drafts")
      .values(row)
      .onConflict((clash) => clash.column("id").doUpdateSet(row))
      .execute();
    return toDraft(db, row);
  });
}

export async function removeDraft(context: Context, ref: string, options?: IfMatch): Promise<void> {
  const id = artifactOf(await getDraft(context, ref));
  const { ifMatch } = fields({}, IF_MATCH).read(options, "The options");
  await context.store.write(async (db) => {
    await checkCurrent(db, id, ifMatch);
    await db.deleteFrom("pp_drafts").where("id", "=", id).execute();
  });
}

export async function previewDraft(
  context: Context,
  ref: string,
  options?: Parameters<HubApi["previewDraft"]>[1],
): Promise<Preview> {
  const reference = writable(context, ref);
  const { db, jobs } = context.store;
  const { env, kind, files = (await getDraft(context, ref)).files } = PREVIEW_OPTIONS.read(options, "The preview");
  const { bundle } = await withImports(context, reference, await kindOf(db, artifactOf(reference), kind), files);
  return jobs.run("build", {
    bundle,
    env,
    origins: true,
    vars: own(await environmentsOf(db, reference.namespace), env ?? ""),
  });
}

function checkNotBehind(
  id: string,
  { base, behind }: Pick<Draft, "base" | "behind">,
  supersede: string | undefined,
): void {
  if (behind === undefined || behind === supersede) return;
  const origin = base ? `came from ${base}` : "was begun before any version";
  throw conflict(
    `The draft of "${id}" ${origin}, and ${behind} was published since, so publishing it would undo those edits. Merge them and save the draft with base "${behind}", or confirm with supersede "${behind}".`,
  );
}

export async function publishDraft(
  context: Context,
  ref: string,
  options?: PublishDraftOptions,
): Promise<PublishResult> {
  const row = await rowOf(context, ref);
  const draft = await toDraft(context.store.db, row);
  const { namespace, name, kind, files, etag } = draft;
  const { ifMatch, dryRun, supersede, ...settings } = PUBLISH_DRAFT_OPTIONS.read(options, "The options");
  checkUnchanged(row.id, draft, ifMatch);
  checkNotBehind(row.id, draft, supersede);
  const entry = await loneEntry(context, { ...settings, namespace, name, kind, files }, true);
  async function before(db: Database): Promise<void> {
    checkNotBehind(row.id, await standingOf(db, row), supersede);
    // An edit that came in while it was being published stays a draft.
    await db.deleteFrom("pp_drafts").where("id", "=", row.id).where("etag", "=", etag).execute();
  }
  return releaseOne(context, { ...entry, origin: { draftSupersedes: draft.behind }, before }, dryRun);
}
