import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import valid from "semver/functions/valid.js";
import type { PublishInput, PublishOptions, PublishResult, Version } from "../../client/api.js";
import { checkNamespace, parseReference } from "../../client/reference.js";
import { isRaisedEnough, packKeyOrder, readVersion as readSemver } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { print } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { conflict, invalid } from "../errors.js";
import { choice, described, FLAG, fields, map, named, OBJECT, type Shape, textBy, withBlanks } from "../shape.js";
import { type Context, need } from "./access.js";
import { checkAlias, isReserved, moveAlias } from "./aliases.js";
import { namespaceOfKey } from "./imports.js";
import { FILES, KIND, LINE, LONG_LINE, NAME, NAMESPACE_NAME, PARAGRAPH, USES } from "./input.js";
import { ensureNamespace, findNamespace } from "./namespaces.js";
import { checkRaisedEnough, History, type Numbered, raiser } from "./numbering.js";
import { type Candidate, notCompiled, preparePack, prepareSources, searchable } from "./prepare.js";
import { now, type Store } from "./store.js";
import type { Database, VersionRow } from "./tables.js";
import { bodyOf, bundleOf, infoOf, insertVersion, liveVersions, selectVersion, sideOf, toVersion } from "./versions.js";
import { warningsOf } from "./warnings.js";

const MOST_ATTEMPTS = 200;

/** The row to add, or the one that already has this content. */
interface Planned {
  row: VersionRow;
  isNew: boolean;
  warnings?: string[];
}

const VERSION_NUMBER = textBy((value, field) => {
  const { version, label } = readSemver(LINE.check(value, field));
  if (label !== undefined) throw invalid(`${quote(value)} is no semantic version. Give it as a label instead.`);
  return version.replace(/^v/, "");
});

export const BUMP = choice("major", "minor", "patch");
export const PACK = named("Pack", described("A pack, as schema/pack.json describes it.", OBJECT as Shape<Pack>));
// Every publish is the latest, which is also what promptdb's callers ask for by default.
const ALIAS = withBlanks([null, "", "latest"], textBy(checkAlias));

export const PUBLISH_OPTIONS = {
  version: VERSION_NUMBER,
  bump: BUMP,
  label: LINE,
  author: LINE,
  changelog: PARAGRAPH,
  metadata: OBJECT,
  alias: ALIAS,
  uses: USES,
};
export const PUBLISH_INPUT = fields(
  { namespace: NAMESPACE_NAME, name: NAME },
  {
    kind: withBlanks([null], KIND),
    files: withBlanks([null], FILES),
    pack: withBlanks([null], PACK),
    pins: map(map(LONG_LINE)),
    always: FLAG,
    ...PUBLISH_OPTIONS,
  },
);
export const ROLLBACK_OPTIONS = fields({}, { author: LINE, changelog: PARAGRAPH, alias: ALIAS });

type Options = PublishOptions & { always?: boolean };

export async function historyOf(db: Database, artifact: string): Promise<History> {
  const columns = ["id", "revision", "version", "label", "declared", "fingerprint", "removed_at"] as const;
  return new History(
    await db
      .selectFrom("pp_versions")
      .select(columns)
      .where("artifact", "=", artifact)
      .orderBy("revision", "desc")
      .execute(),
  );
}

const rowById = (db: Database, id: string): Promise<VersionRow> =>
  db.selectFrom("pp_versions").selectAll().where("id", "=", id).executeTakeFirstOrThrow();

/** A label that the caller gives must be free. One from the source stays with the first version that had it. */
function labelOf(
  { label: own, artifact }: Candidate,
  { label: given, always }: Options,
  history: History,
  version: string,
): string | null {
  const label = given ?? own;
  if (label === null) return null;
  const isTaken = history.all.some((row) => row.label === label);
  const isUnfit =
    isReserved(label) ||
    /[\p{Cc}\p{Cs}]|^.{257}/u.test(label) ||
    (!always && valid(label) !== null && label !== version);
  if (given === undefined) return isTaken || isUnfit ? null : label;
  if (isUnfit) throw invalid(`${quote(label)} cannot be a label, because it reads as another selector.`);
  if (isTaken) throw conflict(`${artifact} already has a version with the label ${quote(label)}.`);
  return label;
}

/** The row of a candidate under its number, which its pack then carries too. */
export async function numberedRow(
  store: Store,
  candidate: Candidate,
  numbers: Pick<VersionRow, "id" | "revision" | "version" | "label" | "created_at">,
  options: Options,
): Promise<VersionRow> {
  const bundle = bundleOf(candidate);
  const { version } = numbers;
  const built = await (bundle
    ? store.jobs.run("build", { bundle, version })
    : store.jobs.run("stamp", { pack: JSON.parse(candidate.pack), version }));
  if ("diagnostics" in built && !built.pack) throw notCompiled(built.diagnostics);
  const { author, changelog, metadata } = options;
  const own = infoOf(candidate);
  const hash = "hash" in built ? built.hash : own.hash;
  const info = JSON.stringify({ ...own, hash, author, changelog, metadata: { ...own.metadata, ...metadata } });
  return {
    ...candidate,
    ...numbers,
    info,
    search: metadata ? searchable([candidate.search, ...Object.values(metadata).map(print)]) : candidate.search,
    pack: JSON.stringify(built.pack),
    removed_at: null,
  };
}

/** The first of these versions with the candidate's content. A pack's fingerprint leaves out the order of its keys. */
async function twinAmong(
  db: Database,
  candidate: Candidate,
  rows: (Numbered | undefined)[],
): Promise<Numbered | undefined> {
  const orderIn = ({ pack }: Candidate): string | undefined => packKeyOrder(JSON.parse(pack));
  for (const row of rows) {
    if (row?.fingerprint !== candidate.fingerprint) continue;
    if (candidate.kind !== "pack" || orderIn(await rowById(db, row.id)) === orderIn(candidate)) return row;
  }
  return undefined;
}

async function plan(store: Store, candidate: Candidate, options: Options, history: History): Promise<Planned> {
  const { artifact, declared } = candidate;
  const wanted = [options.version, declared].find((version) => version && !history.isTaken(version));
  let base = history.baseOf(wanted, declared);
  const named = history.live.find(({ version }) => version === options.version);
  const twin = await twinAmong(store.db, candidate, [named, history.live[0], declared ? base : undefined]);
  if (twin && !options.always && (twin === named || !wanted)) {
    if (options.label && options.label !== twin.label)
      throw conflict(
        `This is ${artifact} ${twin.version}, which never changes, so it cannot get a label. Move an alias to it.`,
      );
    return { row: await rowById(store.db, twin.id), isNew: false };
  }
  if (options.version && wanted !== options.version && !options.always) {
    throw conflict(`${artifact} ${options.version} exists, and a published version never changes. Give a new version.`);
  }

  const gradeAgainst = async (id: string) =>
    store.jobs.run("grade", { old: sideOf(await rowById(store.db, id)), next: sideOf({ ...candidate, version: "" }) });
  let diff = base && (await gradeAgainst(base.id));
  let version = wanted;
  if (options.always && version && base && diff?.bump === "major" && !isRaisedEnough(base.version, version, "major")) {
    version = undefined;
    base = history.baseOf(undefined, "");
    diff = base && (await gradeAgainst(base.id));
  }
  const raised = (): string => history.raise(base, raiser(options.bump, diff?.bump ?? "patch"));
  // A number that is taken pushes this one past later versions, whose callers would then get it.
  const below = version === undefined && valid(raised()) ? history.baseOf(raised(), "") : undefined;
  if (below && below !== base) {
    base = below;
    diff = await gradeAgainst(below.id);
  }
  version ??= raised();
  if (!valid(version)) throw conflict(`${artifact} has no version number left after ${base?.version}.`);
  if (base && diff) checkRaisedEnough(artifact, base.version, version, diff);
  const numbers = {
    id: randomUUID(),
    revision: (history.all[0]?.revision ?? 0) + 1,
    version,
    label: labelOf(candidate, options, history, version),
    created_at: now(),
  };
  const row = await numberedRow(store, candidate, numbers, options);
  if (options.always) return { row, isNew: true };
  const previous = history.live[0] && (await rowById(store.db, history.live[0].id));
  return { row, isNew: true, warnings: warningsOf(row, previous, options) };
}

export async function checkKind(
  db: Database,
  { artifact, kind }: Pick<VersionRow, "artifact" | "kind">,
): Promise<void> {
  const head = await db.selectFrom("pp_artifacts").selectAll().where("id", "=", artifact).executeTakeFirst();
  if (head?.latest_id && head.kind !== kind)
    throw conflict(`"${artifact}" is a ${head.kind}, so a ${kind} needs another name.`);
}

/** What may have changed since the row was planned. */
async function checkStillFits(db: Database, row: VersionRow): Promise<void> {
  await checkKind(db, row);
  for (const { id, namespace, name, version } of infoOf(row).imports) {
    if (!(await liveVersions(db, `${namespace}/${name}`).select("id").where("id", "=", id).executeTakeFirst())) {
      throw conflict(`${namespace}/${name} ${version} was removed a moment ago. Publish again.`);
    }
  }
  if (
    row.label !== null &&
    (await db.selectFrom("pp_aliases").select("id").where("id", "=", `${row.artifact}:${row.label}`).executeTakeFirst())
  ) {
    throw conflict(`${quote(row.label)} is an alias of ${row.artifact}, so it cannot be a label too.`);
  }
  if ((await findNamespace(db, row.namespace))?.visibility !== "public") return;
  for (const home of new Set(Object.keys(bodyOf(row).lock.fragments).map(namespaceOfKey))) {
    if ((await findNamespace(db, home))?.visibility !== "public")
      throw conflict(`"${row.namespace}" is public, so it cannot import text from a private namespace.`);
  }
}

/** Plans outside the transaction, because grading takes a worker. If another server got in between, it plans again. */
async function append(context: Context, candidate: Candidate, options: Options): Promise<Planned> {
  const { store } = context;
  const { artifact, namespace } = candidate;
  await checkKind(store.db, candidate);
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const planned = await plan(store, candidate, options, await historyOf(store.db, artifact));
    const { row, isNew } = planned;
    if (!isNew && !options.alias) return planned;
    const isStored = await store.write(async (db) => {
      await ensureNamespace(db, namespace, options.uses);
      if (isNew) await checkStillFits(db, row);
      if (!(isNew ? await insertVersion(db, row) : (await rowById(db, row.id)).removed_at === null)) return false;
      if (options.alias) await moveAlias(db, artifact, options.alias, row.id, options.author);
      return true;
    });
    if (isStored) return planned;
    await delay(Math.random() * 20);
  }
  throw conflict(`Others keep publishing ${artifact} at the same moment. Try again.`);
}

function prepare(context: Context, input: PublishInput, origin: "draft" | "caller") {
  const { namespace, name, files, pack, pins, uses, kind = pack ? "pack" : "prompt" } = input;
  if (kind === "pack" && pack && !files) return preparePack(context, { namespace, name }, pack);
  if (kind !== "pack" && files && !pack)
    return prepareSources(context, { namespace, name }, kind, files, {
      uses,
      pins,
      isFromDraft: origin === "draft" || undefined,
    });
  throw invalid("Give files for a prompt or a fragment, or pack for a pack.");
}

export async function publishFrom(
  origin: "draft" | "caller",
  context: Context,
  input: PublishInput,
): Promise<PublishResult> {
  need(context, "write", checkNamespace(input?.namespace));
  // A pack has no imports to pin.
  const given = PUBLISH_INPUT.read(input.pack ? { ...input, pins: undefined } : input, "The version");
  const options = { ...given, author: given.author ?? context.caller.name };
  const { candidate, diagnostics } = await prepare(context, given, origin);
  const {
    row,
    isNew,
    warnings = [],
  } = await context.store.inTurn(candidate.artifact, () => append(context, candidate, options));
  return { created: isNew, version: await toVersion(context, row), diagnostics, warnings };
}

export const publish = (context: Context, input: PublishInput): Promise<PublishResult> =>
  publishFrom("caller", context, input);

export async function rollback(
  context: Context,
  ref: string,
  given?: Pick<PublishOptions, "author" | "changelog" | "alias">,
): Promise<Version> {
  const reference = parseReference(ref);
  need(context, "write", reference.namespace);
  if (!reference.selector) throw invalid(`Say which version to go back to, as in ${ref}:1.0.0.`);
  const options = ROLLBACK_OPTIONS.read(given, "The options");
  const { db } = context.store;
  const target = await selectVersion(db, reference);
  const latest = await selectVersion(db, { ...reference, selector: "latest" });
  // It stands in the latest's line, so that publishing the latest's sources again counts as a change.
  const candidate = { ...target, label: null, declared: latest.declared };
  const { author = context.caller.name, changelog = `Rollback to version ${target.version}`, alias } = options;
  const { row } = await context.store.inTurn(target.artifact, () =>
    append(context, candidate, { author, changelog, alias, always: true }),
  );
  return toVersion(context, row);
}
