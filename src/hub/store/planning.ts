import { randomUUID } from "node:crypto";
import valid from "semver/functions/valid.js";
import type { PublishOptions } from "../../client/api.js";
import { isRaisedEnough, packKeyOrder } from "../../compiler/service.js";
import { print } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { conflict, invalid } from "../errors.js";
import { checkRaisedEnough, History, type Numbered, raiser } from "./numbering.js";
import { type Candidate, notCompiled, searchable } from "./prepare.js";
import { isReserved } from "./selectors.js";
import { now, type Store } from "./store.js";
import type { Database, VersionRow } from "./tables.js";
import { bundleOf, infoOf, rowById, sideOf } from "./versions.js";
import { warningsOf } from "./warnings.js";

/** The row to add, or the one that already has this content. */
export interface Planned {
  row: VersionRow;
  isNew: boolean;
  /** The version that a new one was graded against. */
  baseId?: string;
  warnings?: string[];
}

export type Options = PublishOptions & { always?: boolean; keyName?: string };

export async function historyOf(db: Database, artifact: string, unsaved: VersionRow[] = []): Promise<History> {
  const stored = await db
    .selectFrom("pp_versions")
    .select(["id", "revision", "version", "label", "declared", "fingerprint", "removed_at"])
    .where("artifact", "=", artifact)
    .orderBy("revision", "desc")
    .execute();
  return new History([...unsaved.filter((row) => row.artifact === artifact).reverse(), ...stored]);
}

export const rowAmong = async (db: Database, unsaved: VersionRow[], id: string): Promise<VersionRow> =>
  unsaved.find((row) => row.id === id) ?? rowById(db, id);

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
  const { author, keyName, changelog, metadata } = options;
  const own = infoOf(candidate);
  const hash = "hash" in built ? built.hash : own.hash;
  const info = JSON.stringify({ ...own, hash, author, keyName, changelog, metadata: { ...own.metadata, ...metadata } });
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
  rowOf: (id: string) => Promise<VersionRow>,
  candidate: Candidate,
  rows: (Numbered | undefined)[],
): Promise<Numbered | undefined> {
  const orderIn = ({ pack }: Candidate): string | undefined => packKeyOrder(JSON.parse(pack));
  for (const row of rows) {
    if (row?.fingerprint !== candidate.fingerprint) continue;
    if (candidate.kind !== "pack" || orderIn(await rowOf(row.id)) === orderIn(candidate)) return row;
  }
  return undefined;
}

/** Gives a candidate its number, as if the `unsaved` rows were stored already. It writes nothing. */
export async function plan(
  store: Store,
  candidate: Candidate,
  options: Options,
  unsaved: VersionRow[],
): Promise<Planned> {
  const { artifact, declared } = candidate;
  const history = await historyOf(store.db, artifact, unsaved);
  const rowOf = (id: string): Promise<VersionRow> => rowAmong(store.db, unsaved, id);
  const wanted = [options.version, declared].find((version) => version && !history.isTaken(version));
  let base = history.baseOf(wanted, declared);
  const named = history.live.find(({ version }) => version === options.version);
  const twin = await twinAmong(rowOf, candidate, [named, history.live[0], declared ? base : undefined]);
  if (twin && !options.always && (twin === named || !wanted)) {
    if (options.label && options.label !== twin.label)
      throw conflict(
        `This is ${artifact} ${twin.version}, which never changes, so it cannot get a label. Move an alias to it.`,
      );
    return { row: await rowOf(twin.id), isNew: false };
  }
  if (options.version && wanted !== options.version && !options.always) {
    throw conflict(`${artifact} ${options.version} exists, and a published version never changes. Give a new version.`);
  }

  const gradeAgainst = async (id: string) =>
    store.jobs.run("grade", { old: sideOf(await rowOf(id)), next: sideOf({ ...candidate, version: "" }) });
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
  if (options.always) return { row, isNew: true, baseId: base?.id };
  const previous = history.live[0] && (await rowOf(history.live[0].id));
  return { row, isNew: true, baseId: base?.id, warnings: warningsOf(row, previous, options) };
}
