import type { Draft, DraftInput, HubApi, IfMatch, Preview, PublishOptions, PublishResult } from "../../client/api.js";
import { checkNamespace, parseReference, type Reference } from "../../client/reference.js";
import { hashOf } from "../../compiler/service.js";
import { own } from "../../runtime/values.js";
import { conflict, notFound } from "../errors.js";
import { described, fields, nullable, passedOn, withBlanks } from "../shape.js";
import { type Context, holds, need } from "./access.js";
import { DRAFT_KIND, ENV, FILES, LINE } from "./input.js";
import { ensureNamespace, environmentsOf } from "./namespaces.js";
import { withImports } from "./prepare.js";
import { PUBLISH_OPTIONS, publishFrom } from "./publish.js";
import { now } from "./store.js";
import type { Database, Tables } from "./tables.js";
import { artifactOf } from "./versions.js";

type Row = Tables["pp_drafts"];

/** Whatever is not the draft's etag is a conflict, so no value is blank or invalid. */
const ETAG = withBlanks([], passedOn<string>("string"));
export const IF_MATCH = { ifMatch: described("The etag that the draft must still have.", ETAG) };
export const DRAFT_INPUT = fields(
  { files: FILES },
  {
    kind: DRAFT_KIND,
    author: LINE,
    ifMatch: described("The etag of the draft that this one replaces, or null if there must be none.", nullable(ETAG)),
  },
);
export const PREVIEW_OPTIONS = fields({}, { env: ENV, files: FILES, kind: DRAFT_KIND });
export const PUBLISH_DRAFT_OPTIONS = fields({}, { ...PUBLISH_OPTIONS, ...IF_MATCH });

const toEntry = ({ namespace, name, kind, author, etag, updated_at }: Omit<Row, "files">): Omit<Draft, "files"> => ({
  namespace,
  name,
  kind,
  ...(author && { author }),
  etag,
  updatedAt: updated_at,
});
const toDraft = (row: Row): Draft => ({ ...toEntry(row), files: JSON.parse(row.files) });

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
    .select(["id", "namespace", "name", "kind", "author", "etag", "updated_at"])
    .orderBy("id");
  if (namespace) {
    need(context, "write", checkNamespace(namespace));
    query = query.where("namespace", "=", checkNamespace(namespace));
  }
  return (await query.execute()).filter((row) => holds(context.caller, "write", row.namespace)).map(toEntry);
}

export async function getDraft(context: Context, ref: string): Promise<Draft> {
  const id = artifactOf(writable(context, ref));
  const row = await context.store.db.selectFrom("pp_drafts").selectAll().where("id", "=", id).executeTakeFirst();
  if (!row) throw notFound(`There is no draft of "${id}".`);
  return toDraft(row);
}

export async function saveDraft(context: Context, ref: string, input: DraftInput): Promise<Draft> {
  const reference = writable(context, ref);
  const { kind, files, author = context.caller.name, ifMatch } = DRAFT_INPUT.read(input, "The draft");
  const { namespace, name } = reference;
  const id = artifactOf(reference);
  const row: Row = {
    id,
    namespace,
    name,
    kind: await kindOf(context.store.db, id, kind),
    files: JSON.stringify(files),
    author,
    etag: hashOf(files),
    updated_at: now(),
  };
  await context.store.write(async (db) => {
    await checkCurrent(db, id, ifMatch);
    await ensureNamespace(db, namespace);
    await db
      .insertInto("pp_drafts")
      .values(row)
      .onConflict((clash) => clash.column("id").doUpdateSet(row))
      .execute();
  });
  return toDraft(row);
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

export async function publishDraft(
  context: Context,
  ref: string,
  options?: PublishOptions & IfMatch,
): Promise<PublishResult> {
  const draft = await getDraft(context, ref);
  const { namespace, name, kind, files, etag } = draft;
  const { ifMatch, ...settings } = PUBLISH_DRAFT_OPTIONS.read(options, "The options");
  checkUnchanged(artifactOf(draft), draft, ifMatch);
  const result = await publishFrom("draft", context, { ...settings, namespace, name, kind, files });
  // An edit that came in while it was being published stays a draft.
  await context.store.write((db) =>
    db.deleteFrom("pp_drafts").where("id", "=", artifactOf(draft)).where("etag", "=", etag).execute(),
  );
  return result;
}
