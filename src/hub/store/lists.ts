import { type SelectQueryBuilder, sql } from "kysely";
import type { Page, Paging, SearchQuery, VersionSummary } from "../../client/api.js";
import { parseReference } from "../../client/reference.js";
import { fields, withBlanks } from "../shape.js";
import { type Context, readableNamespaces } from "./access.js";
import { FALSY, KIND, LINE, NAMESPACE_NAME } from "./input.js";
import { PAGING, pager } from "./paging.js";
import type { Tables } from "./tables.js";
import { readVersion, SUMMARY_COLUMNS, toSummaries } from "./versions.js";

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

/** `search` starts with the name, on a line of its own. */
const holding = (column: "tags" | "search", text: string, isInFirstLine = false) => {
  const pattern = `%${text.toLowerCase().replace(/[!%_]/g, "!$&")}%`;
  const subject = isInFirstLine ? sql`substr(search, 1, length(name))` : sql.ref(column);
  return sql<boolean>`${subject} like ${pattern} escape '!'`;
};

export async function search(context: Context, given?: SearchQuery): Promise<Page<VersionSummary>> {
  const { namespace, kind, name, tag, text, ...paging } = SEARCH_QUERY.read(given, "The search");
  let latest = context.store.db.selectFrom("pp_artifacts").select("latest_id");
  if (namespace) latest = latest.where("namespace", "=", namespace);
  if (kind) latest = latest.where("kind", "=", kind);
  let query = allVersions(context).where("id", "in", latest.$castTo<{ latest_id: string }>());
  if (name) query = query.where(holding("search", name, true));
  if (tag) query = query.where(holding("tags", `\n${tag}\n`));
  if (text) query = query.where(holding("search", text));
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
