import { type SelectQueryBuilder, sql } from "kysely";
import type { Page, Paging, SearchQuery, VersionSummary } from "../../client/api.js";
import { parseReference } from "../../client/reference.js";
import { print } from "../../runtime/values.js";
import { fields, withBlanks } from "../shape.js";
import { type Context, readableNamespaces } from "./access.js";
import { FALSY, KIND, LINE, NAMESPACE_NAME } from "./input.js";
import { PAGING, pager } from "./paging.js";
import { searchable, textsOf } from "./prepare.js";
import type { Database, Tables } from "./tables.js";
import { bodyOf, infoOf, readVersion, rowById, SUMMARY_COLUMNS, toSummaries } from "./versions.js";

type Query = SelectQueryBuilder<Tables, "pp_versions", object>;

export const SEARCH_QUERY = fields(
  {},
  {
    namespace: withBlanks(FALSY, NAMESPACE_NAME),
    kind: withBlanks(FALSY, KIND),
    name: LINE,
    tag: LINE,
    text: LINE,
    ...PAGING,
  },
);

/** By namespace and name, then newest first, and only what the caller can read. */
async function pageOf(context: Context, versions: Query, paging: Paging | undefined): Promise<Page<VersionSummary>> {
  const { fetch, after, page } = pager<[string, string, number]>(paging, ["", "", 0]);
  const readable = await readableNamespaces(context);
  let query = versions.where("removed_at", "is", null);
  if (readable) query = query.where("namespace", "in", readable);
  if (after) {
    const [namespace, name, revision] = after;
    query = query.where(
      sql<boolean>`(namespace, name) >= (${namespace}, ${name}) and not (namespace = ${namespace} and name = ${name} and revision >= ${revision})`,
    );
  }
  const rows = await query
    .select(SUMMARY_COLUMNS)
    .orderBy("namespace")
    .orderBy("name")
    .orderBy("revision", "desc")
    .limit(fetch)
    .execute();
  return page(
    rows,
    ({ namespace, name, revision }) => [namespace, name, revision],
    (kept) => toSummaries(context, kept),
  );
}

const allVersions = ({ store }: Context): Query => store.db.selectFrom("pp_versions");

export async function listVersions(context: Context, ref?: string, paging?: Paging): Promise<Page<VersionSummary>> {
  if (ref == null) return pageOf(context, allVersions(context), paging);
  const { artifact } = await readVersion(context, ref);
  return pageOf(context, allVersions(context).where("artifact", "=", artifact), paging);
}

/** An accent may be part of its letter, or follow it. */
const spellingsOf = (text: string): string[] =>
  [...new Set([text, text.normalize("NFC"), text.normalize("NFD")])].map((spelling) => spelling.toLowerCase());

/** `search` starts with the name, on a line of its own. */
const holding = (column: "tags" | "search", text: string, isInFirstLine = false) => {
  const subject = isInFirstLine ? sql`substr(search, 1, length(name))` : sql.ref(column);
  const patterns = spellingsOf(text).map((spelling) => `%${spelling.replace(/[!%_]/g, "!$&")}%`);
  const tests = patterns.map((pattern) => sql`${subject} like ${pattern} escape '!'`);
  return sql<boolean>`(${sql.join(tests, sql` or `)})`;
};

/** The first release kept only this many characters of a version in `search`. */
const OLD_SEARCH_LENGTH = 200_000;

/** Among the versions whose `search` may have been cut short, the ids of those that hold the text. */
async function holdingPastTheCut(db: Database, versions: Query, text: string): Promise<string[]> {
  const suspects = await versions
    .where(sql<boolean>`octet_length(search) >= ${OLD_SEARCH_LENGTH}`)
    .where(sql<boolean>`length(search) <= ${OLD_SEARCH_LENGTH}`)
    .select("id")
    .execute();
  const ids: string[] = [];
  for (const { id } of suspects) {
    const row = await rowById(db, id);
    if (row.removed_at !== null) continue;
    const metadata = Object.values(infoOf(row).metadata ?? {}).map(print);
    const whole = searchable([...textsOf(row.kind, JSON.parse(row.pack), bodyOf(row).files), ...metadata]);
    if (spellingsOf(text).some((spelling) => whole.includes(spelling))) ids.push(id);
  }
  return ids;
}

export async function search(context: Context, given?: SearchQuery): Promise<Page<VersionSummary>> {
  const { namespace, kind, name, tag, text, ...paging } = SEARCH_QUERY.read(given, "The search");
  let latest = context.store.db.selectFrom("pp_artifacts").select("latest_id");
  if (namespace) latest = latest.where("namespace", "=", namespace);
  if (kind) latest = latest.where("kind", "=", kind);
  let query = allVersions(context).where("id", "in", latest.$castTo<{ latest_id: string }>());
  if (name) query = query.where(holding("search", name, true));
  if (tag) query = query.where(holding("tags", `\n${tag}\n`));
  if (text) {
    const ids = await holdingPastTheCut(context.store.db, query, text);
    query = query.where((row) => row.or([holding("search", text), row("id", "in", ["", ...ids])]));
  }
  return pageOf(context, query, paging);
}

export async function dependants(context: Context, ref: string, paging?: Paging): Promise<Page<VersionSummary>> {
  const { id, artifact } = await readVersion(context, ref);
  const holders = context.store.db
    .selectFrom("pp_pins")
    .innerJoin("pp_versions as fragment", "fragment.id", "fragment_id")
    .select("version_id")
    .where((row) =>
      parseReference(ref).selector ? row("fragment.id", "=", id) : row("fragment.artifact", "=", artifact),
    );
  return pageOf(context, allVersions(context).where("id", "in", holders), paging);
}
