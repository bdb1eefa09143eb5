import valid from "semver/functions/valid.js";
import { own, print, type Values } from "../../runtime/values.js";
import { invalid } from "../errors.js";
import { ANY_OBJECT, choice, integerWhere, list, nullable, OBJECT, type Shape, textBy, textWhere } from "../shape.js";
import { ACTION } from "./audit.js";
import { DRAFT_KIND, FILES, KIND, LONG_LINE, NAME, NAMESPACE_NAME, NAMESPACE_PATTERN, TIME, USES } from "./input.js";
import { GRANTS } from "./keys.js";
import { PROTECTED_ALIASES } from "./namespaces.js";
import { WEBHOOK_URL } from "./webhooks.js";

const STORED_TEXT = textWhere("text", (text) => !/[\0\p{Cs}]/u.test(text));
const COUNT = integerWhere("a whole number", (count) => count >= 0);
/** Ids become parts of blobs' paths. */
export const ID = textWhere("an id of letters, digits and hyphens", (id) => /^[\w-]{1,64}$/.test(id));

/** A column that holds the JSON of a value. */
const json = (shape: Shape): Shape<string> =>
  textBy((value, field) => {
    const text = STORED_TEXT.check(value, field);
    let parsed: unknown;
    try {
      parsed = JSON.parse(text);
    } catch {
      throw invalid(`${field} must be JSON.`);
    }
    shape.check(parsed, field);
    return text;
  });

/** A column that an export of format 1 lacks. */
const added = <Value>(shape: Shape<Value>): Shape<Value | null> => ({
  ...shape,
  check: (value, field) => nullable(shape).check(value ?? null, field),
});

/** The next event's id is counted up from the highest, which must leave room for that. */
const EVENT_ID = textWhere("an event's id", (id) => /^[0-8]\d{15}-[\da-f]{12}$/.test(id));

/** The columns of each table that an export holds. The other tables follow from these. */
const COLUMNS = {
  namespaces: {
    id: NAMESPACE_NAME,
    visibility: choice("private", "public"),
    uses: json(USES),
    description: STORED_TEXT,
    protected_aliases: added(json(PROTECTED_ALIASES)),
  },
  environments: { id: LONG_LINE, namespace: NAMESPACE_NAME, name: NAME, vars: json(OBJECT) },
  versions: {
    id: ID,
    artifact: LONG_LINE,
    namespace: NAMESPACE_NAME,
    name: NAME,
    kind: KIND,
    revision: COUNT,
    version: LONG_LINE,
    label: nullable(LONG_LINE),
    declared: STORED_TEXT,
    fingerprint: LONG_LINE,
    info: json(OBJECT),
    body: json(OBJECT),
    pack: json(OBJECT),
    tags: STORED_TEXT,
    search: STORED_TEXT,
    created_at: LONG_LINE,
    removed_at: nullable(LONG_LINE),
  },
  aliases: { id: LONG_LINE, artifact: LONG_LINE, name: NAME, version_id: ID },
  alias_moves: {
    id: ID,
    artifact: LONG_LINE,
    position: COUNT,
    alias: NAME,
    version_id: nullable(ID),
    author: nullable(LONG_LINE),
    at: LONG_LINE,
    key_name: added(LONG_LINE),
  },
  drafts: {
    id: LONG_LINE,
    namespace: NAMESPACE_NAME,
    name: NAME,
    kind: DRAFT_KIND,
    files: json(FILES),
    author: nullable(LONG_LINE),
    etag: LONG_LINE,
    updated_at: LONG_LINE,
    base_revision: added(COUNT),
  },
  assets: { id: ID, version_id: ID, info: json(OBJECT), created_at: LONG_LINE, is_complete: COUNT },
  keys: {
    id: ID,
    hash: LONG_LINE,
    name: LONG_LINE,
    grants: json(GRANTS),
    created_at: LONG_LINE,
    revoked_at: nullable(LONG_LINE),
    expires_at: added(TIME),
    last_used_at: added(TIME),
  },
  events: {
    id: EVENT_ID,
    at: TIME,
    action: ACTION,
    namespace: NAMESPACE_PATTERN,
    subject: LONG_LINE,
    key_id: ID,
    key_name: LONG_LINE,
    author: nullable(LONG_LINE),
    details: json(ANY_OBJECT),
  },
  webhooks: {
    id: ID,
    namespace: NAMESPACE_PATTERN,
    url: WEBHOOK_URL,
    secret: LONG_LINE,
    actions: json(list(ACTION)),
    created_at: TIME,
  },
  deliveries: {
    id: ID,
    webhook_id: ID,
    event_id: EVENT_ID,
    status: choice("pending", "delivered", "failed"),
    attempts: COUNT,
    due_at: TIME,
    outcome: nullable(STORED_TEXT),
  },
} satisfies Record<string, Record<string, Shape>>;

export type RecordType = keyof typeof COLUMNS;
export const RECORD_TYPES = Object.keys(COLUMNS) as RecordType[];

/** What a user calls a record, which need not be sound. */
export function nameOfRecord(record: Values): string {
  const shown = (field: string): string => print(own(record, field));
  const names: Record<RecordType, string> = {
    namespaces: `The namespace ${shown("id")}`,
    environments: `The environment ${shown("id")}`,
    versions: `The version ${shown("artifact")}:${shown("version")}`,
    aliases: `The alias ${shown("id")}`,
    alias_moves: `A move of the alias ${shown("artifact")}:${shown("alias")}`,
    drafts: `The draft of ${shown("id")}`,
    assets: `The asset ${shown("id")}`,
    keys: `The key ${shown("name")}`,
    events: `The log's event ${shown("id")}`,
    webhooks: `The webhook ${shown("id")}`,
    deliveries: `The delivery ${shown("id")}`,
  };
  return own(names, print(record.type)) ?? "A record";
}

function checkVersionRow(row: Values): void {
  if (row.artifact !== `${row.namespace}/${row.name}` || !valid(`${row.version}`))
    throw invalid("its name or version is malformed.");
  if (row.removed_at !== null) return;
  const info: Values = JSON.parse(`${row.info}`);
  const body: Values = JSON.parse(`${row.body}`);
  const pack: Values = JSON.parse(`${row.pack}`);
  list(
    textBy((pin, field) => ID.check(own(pin, "id"), field)),
    100_000,
  ).check(info.imports, "info.imports");
  list(STORED_TEXT, 100_000).check(info.environments, "info.environments");
  OBJECT.check(body.files, "files");
  OBJECT.check(body.fileByModel, "fileByModel");
  OBJECT.check(own(body.lock, "fragments"), "fragments");
  OBJECT.check(pack.prompts, "prompts");
}

/** A record's row, with nothing but its table's columns. */
export function checkRecord(record: Values): { type: RecordType; row: Values } {
  const type = choice(...RECORD_TYPES).check(record.type, "type");
  const columns: [string, Shape][] = Object.entries(COLUMNS[type]);
  for (const [column, shape] of columns) shape.check(own(record, column), column);
  const row = Object.fromEntries(columns.map(([column]) => [column, record[column] ?? null]));
  if (type === "versions") checkVersionRow(row);
  return { type, row };
}
