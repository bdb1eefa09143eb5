import type { Pin, PublishInput } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { hubName, isName, isNamespace } from "../../client/reference.js";
import { LOCKFILE_FORMAT, referenceOf, splitReference } from "../../compiler/service.js";
import type { LockedFragment, Lockfile } from "../../format/index.js";
import { sortedRecord, unlessEmpty } from "../../runtime/objects.js";
import { own } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { fitsNamePattern, fixedStart, hasSelectors } from "../../template/name-pattern.js";
import { invalid } from "../errors.js";
import { fields, list } from "../shape.js";
import { type Context, readability } from "./access.js";
import { LONG_LINE, USES } from "./input.js";
import type { Database, VersionRow } from "./tables.js";
import { bodyOf, highestIn, infoOf } from "./versions.js";

export interface Resolved {
  lockfile: Lockfile;
  pins: Pin[];
  missing: string[];
  /** The names in the imported fragments' environment blocks. */
  environments: string[];
}

export type GivenPins = NonNullable<PublishInput["pins"]>;

export const EMPTY_LOCK: Lockfile = { format: LOCKFILE_FORMAT, imports: {}, fragments: {} };
export const MOST_IMPORTS = 2000;

/** The namespace of a lockfile's key. */
export const namespaceOfKey = (key: string): string => key.slice(0, key.lastIndexOf("/"));

/** A name is looked for in each namespace, and last as a full `namespace/name`. */
function homesOf(name: string, namespaces: string[]): [namespace: string, name: string][] {
  const slash = name.lastIndexOf("/");
  const own = namespaces.map((namespace): [string, string] => [namespace, hubName(name)]);
  return slash < 0 ? own : [...own, [name.slice(0, slash), name.slice(slash + 1)]];
}

/** The names that a name with variables can become. */
async function expand(
  db: Database,
  pattern: string,
  homes: [string, string][],
  unsaved: VersionRow[],
): Promise<string[]> {
  if (!hasSelectors(pattern)) return [pattern];
  const names = new Set<string>();
  for (const [namespace, name] of homes) {
    const rows = await db
      .selectFrom("pp_artifacts")
      .select("name")
      .where("namespace", "=", namespace)
      .where("kind", "=", "fragment")
      .where("latest_id", "is not", null)
      .execute();
    const coming = unsaved.filter((row) => row.namespace === namespace && row.kind === "fragment");
    for (const row of [...rows, ...coming])
      if (fitsNamePattern(name, row.name)) names.add(fixedStart(pattern) + row.name.slice(fixedStart(name).length));
  }
  return [...names].sort();
}

async function find(
  db: Database,
  homes: [string, string][],
  range: string,
  unsaved: VersionRow[],
): Promise<VersionRow | undefined> {
  for (const [namespace, name] of homes) {
    const row = isName(name) ? await highestIn(db, `${namespace}/${name.normalize("NFC")}`, range, unsaved) : undefined;
    if (row?.kind === "fragment") return row;
  }
  return undefined;
}

/** `unsaved` are the versions that are being published in the same transaction. */
export async function resolveImports(
  context: Context,
  namespaces: string[],
  references: string[],
  given: GivenPins = {},
  unsaved: VersionRow[] = [],
): Promise<Resolved> {
  const { db } = context.store;
  const canRead = await readability(context);
  const homes = (name: string, within = namespaces) =>
    homesOf(name, within).filter(([namespace]) => isNamespace(namespace) && canRead(namespace));
  const imports = new Map<string, string>();
  const fragments = new Map<string, LockedFragment>();
  const pins: Pin[] = [];
  const missing: string[] = [];
  const environments: string[] = [];

  async function findPinned(key: string): Promise<VersionRow> {
    const [name, version] = splitReference(key);
    const row = await find(db, homes(name, []), version, unsaved);
    if (row) return row;
    throw invalid(`The pin ${quote(key)} is no fragment that this key can read.`);
  }

  for (const wanted of new Set(references)) {
    const [pattern, range] = splitReference(wanted);
    let isFound = false;
    const choices = own(given, wanted);
    for (const name of choices ? Object.keys(choices).sort() : await expand(db, pattern, homes(pattern), unsaved)) {
      const reference = referenceOf(name, range);
      const pin = own(choices, name);
      // Many patterns can lead to one name.
      if (pin === undefined && imports.has(reference)) {
        isFound = true;
        continue;
      }
      const row = await (pin === undefined ? find(db, homes(name), range, unsaved) : findPinned(pin));
      isFound ||= row !== undefined;
      if (!row || imports.has(reference)) continue;
      const { text = "", lock } = bodyOf(row);
      const { hash, environments: named } = infoOf(row);
      if (!Object.keys(lock.fragments).map(namespaceOfKey).every(canRead)) {
        throw new HubError("hub-forbidden", `${quote(reference)} imports from a namespace that this key cannot read.`);
      }
      const { id, namespace, version } = row;
      const key = `${row.artifact}@${version}`;
      imports.set(reference, key);
      environments.push(...named);
      pins.push({ reference, namespace, name: row.name, version, id, hash });
      fragments.set(key, { version, hash, text, ...(unlessEmpty(lock.imports) && { imports: lock.imports }) });
      for (const entry of Object.entries(lock.fragments)) fragments.set(...entry);
    }
    if (!isFound) missing.push(wanted);
  }
  return {
    lockfile: { ...EMPTY_LOCK, imports: sortedRecord(imports), fragments: sortedRecord(fragments) },
    pins,
    missing,
    environments,
  };
}

export const LOCK_INPUT = fields({ namespaces: USES, references: list(LONG_LINE, MOST_IMPORTS) });

export async function lock(
  context: Context,
  namespaces: string[],
  references: string[],
): Promise<Pick<Resolved, "lockfile" | "missing">> {
  const given = LOCK_INPUT.read({ namespaces, references }, "The imports");
  const { lockfile, missing } = await resolveImports(context, given.namespaces, given.references);
  return { lockfile, missing };
}
