import { type CreateTableBuilder, type Migration, Migrator, type RawBuilder, sql } from "kysely";
import { HubError } from "../../client/hub-error.js";
import type { Database } from "./tables.js";

/** A column is text, unless its name ends in `#`. One that ends in `?` may be null. */
const FIRST_TABLES = {
  pp_state: "epoch#",
  pp_namespaces: "visibility uses description",
  pp_environments: "namespace name vars",
  pp_artifacts: "namespace name kind revision# latest_id?",
  pp_versions:
    "artifact namespace name kind revision# version label? declared fingerprint created_at removed_at? tags info search body pack",
  pp_pins: "version_id fragment_id",
  pp_aliases: "artifact name version_id",
  pp_alias_moves: "artifact position# alias version_id? author? at",
  pp_drafts: "namespace name kind author? etag updated_at files",
  pp_assets: "version_id created_at is_complete# info",
  pp_keys: "hash name grants created_at revoked_at?",
};

type Index = [table: string, columns: string[], isUnique?: boolean];

const FIRST_INDEXES: Index[] = [
  ["pp_artifacts", ["namespace", "name"], true],
  ["pp_versions", ["artifact", "revision"], true],
  ["pp_versions", ["artifact", "version"], true],
  ["pp_versions", ["artifact", "label"], true],
  ["pp_versions", ["namespace", "name", "revision desc"]],
  ["pp_environments", ["namespace"]],
  ["pp_pins", ["fragment_id"]],
  ["pp_pins", ["version_id"]],
  ["pp_aliases", ["version_id"]],
  ["pp_alias_moves", ["artifact", "position"], true],
  ["pp_assets", ["version_id"]],
  ["pp_keys", ["hash"], true],
];

const AUDIT_TABLES = {
  pp_events: "at action namespace subject key_id key_name author? details",
  pp_webhooks: "namespace url secret actions created_at",
  pp_deliveries: "webhook_id event_id status attempts# due_at outcome?",
  pp_staged: "key_id created_at size# items",
  pp_imported_aliases: "is_applied#",
};

const AUDIT_INDEXES: Index[] = [
  ["pp_events", ["namespace", "id"]],
  ["pp_events", ["subject", "id"]],
  ["pp_deliveries", ["status", "due_at"]],
  ["pp_deliveries", ["webhook_id", "event_id"], true],
];

/** Each may be null, which is what the rows before it have. */
const AUDIT_COLUMNS = {
  pp_namespaces: "protected_aliases",
  pp_alias_moves: "key_name",
  pp_drafts: "base_revision#",
  pp_keys: "expires_at last_used_at",
};

type ColumnType = RawBuilder<unknown>;

const nameOf = (column: string): string => column.replace(/[#?]$/, "");
const typeOf = (column: string, text: ColumnType): ColumnType => (column.endsWith("#") ? sql`bigint` : text);

async function createTables(db: Database, tables: Record<string, string>, text: ColumnType): Promise<void> {
  for (const [name, columns] of Object.entries(tables)) {
    let table: CreateTableBuilder<string, string> = db.schema
      .createTable(name)
      .addColumn("id", text, (column) => column.primaryKey());
    for (const column of columns.split(" ")) {
      table = table.addColumn(nameOf(column), typeOf(column, text), (built) =>
        column.endsWith("?") ? built : built.notNull(),
      );
    }
    await table.execute();
  }
}

async function createIndexes(db: Database, indexes: Index[]): Promise<void> {
  for (const [table, columns, isUnique] of indexes) {
    const index = db.schema
      .createIndex(`${table}_${columns.join("_").replace(" ", "_")}`)
      .on(table)
      .columns(columns);
    await (isUnique ? index.unique() : index).execute();
  }
}

/** A released migration never changes. A new one is added below it. */
const migrationsFor = (text: ColumnType): Record<string, Migration> => ({
  "001-first-tables": {
    async up(db) {
      await createTables(db, FIRST_TABLES, text);
      await createIndexes(db, FIRST_INDEXES);
      await db.insertInto("pp_state").values({ id: "state", epoch: 0 }).execute();
    },
  },
  "002-audit-log": {
    async up(db) {
      await createTables(db, AUDIT_TABLES, text);
      await createIndexes(db, AUDIT_INDEXES);
      for (const [table, columns] of Object.entries(AUDIT_COLUMNS)) {
        for (const column of columns.split(" "))
          await db.schema.alterTable(table).addColumn(nameOf(column), typeOf(column, text)).execute();
      }
    },
  },
});

/** Brings a database up to this release. Servers that start together take turns. */
export async function migrate(db: Database, isPostgres: boolean): Promise<void> {
  // Pages must come in the same order from both databases, whatever the server's locale.
  const migrations = migrationsFor(isPostgres ? sql`text collate "C"` : sql`text`);
  const migrator = new Migrator({
    db,
    provider: { getMigrations: async () => migrations },
    migrationTableName: "pp_migrations",
    migrationLockTableName: "pp_migration_lock",
  });
  const { error } = await migrator.migrateToLatest();
  if (!error) return;
  const isNewer = error instanceof Error && /previously executed migration/.test(error.message);
  throw isNewer
    ? new HubError("hub-unavailable", "This database was written by a later release. Upgrade promptpack to open it.")
    : error;
}
