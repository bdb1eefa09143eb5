import { HubError } from "../../client/hub-error.js";
import { messageOf } from "../../runtime/error.js";
import { conflict, invalid, Unavailable } from "../errors.js";
import { migrate } from "../store/migrations.js";
import { type Engine, type EngineOptions, queriesOver } from "./engine.js";
import { openPostgres } from "./postgres.js";
import { POSTGRES } from "./postgres-url.js";
import { openSqlite } from "./sqlite.js";

/** `sqlite:///a.db` is relative and `sqlite:////a.db` absolute, as in SQLAlchemy. `sqlite:a.db` works too. */
function sqlitePath(url: string): string {
  const path = /^sqlite(?:\+\w+)?:(?:\/\/\/?)?(.*)$/s.exec(url)?.[1];
  if (path === undefined) throw invalid("The database URL must start with postgres:// or sqlite:.");
  return path || ":memory:";
}

async function adopt(engine: Engine): Promise<void> {
  const tables = await queriesOver(engine).introspection.getTables();
  const isNew = !tables.some(({ name }) => name === "pp_state");
  const namesake = tables.find(({ name }) => name === "prompt_versions");
  if (isNew && namesake?.columns.some(({ name }) => name === "spec_json")) {
    const advice =
      "Give the hub a database of its own, and copy the prompts with: promptpack hub import --from-promptdb URL";
    throw conflict(`This database holds promptdb's tables, and promptpack never alters it. ${advice}`);
  }
  await engine.adopt(isNew);
}

/** In one transaction, so that a crash leaves no half of the tables, and servers that start together take turns. */
async function migrateWhole(engine: Engine, isPostgres: boolean): Promise<void> {
  const transaction = await engine.begin("migration");
  try {
    await migrate(queriesOver(engine, transaction), isPostgres);
    await transaction.commit();
  } finally {
    await transaction.rollback();
  }
}

export async function openDatabase(url: string, options: EngineOptions): Promise<Engine> {
  const isPostgres = POSTGRES.test(url);
  let engine: Engine | undefined;
  try {
    engine = await (isPostgres ? openPostgres(url, options) : openSqlite(sqlitePath(url), options));
    await adopt(engine);
    await migrateWhole(engine, isPostgres);
    return engine;
  } catch (cause) {
    await engine?.close();
    if (cause instanceof HubError && !(cause instanceof Unavailable)) throw cause;
    throw new HubError("hub-unavailable", `The database cannot be opened: ${messageOf(cause)}`, { cause });
  }
}
