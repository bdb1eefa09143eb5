import type { HubApi } from "../../client/api.js";
import { hubName } from "../../client/reference.js";
import type { Lockfile } from "../../format/index.js";
import { isRecord, own } from "../../runtime/values.js";
import { listed, quote } from "../../support/wording.js";
import { fitsNamePattern, hasSelectors } from "../../template/name-pattern.js";
import { LOCKFILE_FORMAT, splitReference } from "../project/lockfile.js";
import type { PackPlan, Workspace } from "../project/workspace.js";
import type { Import } from "../publish/needs.js";
import { checkedPins, emptyLock, fittingPin, importsIn, isIntact, splitKey, tidyLock } from "../publish/pins.js";

/** Why a project's imports cannot be pinned, and what its user can do about it. */
export class PinningError extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export interface PinOptions {
  /** The fragments whose pins may move to a newer version. By default none does. */
  update?: string[] | "all";
  /** In place of the config's `hub.namespace`. */
  namespace?: string;
  /** Connects for the length of `work`. It is called only for what the lockfile cannot answer. */
  withHub(work: (hub: HubApi) => Promise<void>): Promise<void>;
  /** The namespaces in which a pack's imports are looked for, in order. */
  searchPath(hub: HubApi, plan: PackPlan): Promise<string[]>;
}

export interface PinChange {
  change: "added" | "removed" | "moved" | "mended";
  reference: string;
  from: string | undefined;
  to: string | undefined;
}

const nameIn = (reference: string): string => splitReference(reference)[0];

/**
 * The pins in a lockfile's JSON, or undefined if they cannot be read. Its fragments are not checked here, because a
 * damaged one is mended.
 */
export function pinsIn(value: unknown): Lockfile | undefined {
  const format = own(value, "format");
  if (typeof format === "number" && format > LOCKFILE_FORMAT)
    throw new PinningError(`The lockfile has format ${format}, from a later release.`, "Upgrade promptpack.");
  const imports = own(value, "imports");
  if (!isRecord(imports) || Object.values(imports).some((key) => typeof key !== "string")) return undefined;
  const fragments = own(value, "fragments");
  return { format: LOCKFILE_FORMAT, imports, fragments: isRecord(fragments) ? fragments : {} } as Lockfile;
}

function mayMove(name: string, { update = [] }: PinOptions): boolean {
  if (update === "all") return true;
  return update.some((named) => fitsNamePattern(hubName(named), hubName(name)) || name.endsWith(`/${named}`));
}

/** Whether a pin serves an import: it is that import, or a choice of a dynamic one that the project has no file for. */
const serves = (pinned: string, { reference, local }: Import): boolean =>
  reference === pinned ||
  (hasSelectors(reference) && fitsNamePattern(reference, pinned) && !local.some(({ name }) => name === nameIn(pinned)));

/** The entries of one pinned version, and of what that imports. */
async function fetchPinned(hub: HubApi, key: string): Promise<Lockfile["fragments"]> {
  const { namespace, name, version } = splitKey(key);
  const { lockfile } = await hub.lock([namespace], [`${name}@${version}`]);
  if (own(lockfile.fragments, key)) return lockfile.fragments;
  throw new PinningError(
    `The lockfile's entry for ${quote(key)} is damaged, and the hub no longer shows that version.`,
    `Restore the file, or run promptpack update ${name}.`,
  );
}

function unmetError(unmet: Import[], namespaces: string[]): PinningError {
  const references = new Set(unmet.map(({ reference }) => reference));
  const files = new Set(unmet.map(({ from }) => from));
  return new PinningError(
    `No fragment in the project or in ${listed(namespaces)} fits ${listed([...references])}.`,
    `Check the name and range in ${listed([...files])} or its fragments, and that hub.uses and your key reach the fragment's namespace.`,
  );
}

interface PackImports {
  plan: PackPlan;
  wanted: Import[];
}

async function pinPack({ plan, wanted }: PackImports, old: Lockfile, options: PinOptions): Promise<Lockfile> {
  const home = options.namespace ?? plan.config.hub?.namespace;
  const uses = plan.config.hub?.uses;
  const reach = home && uses ? [home, ...uses] : undefined;
  const keptPin = (reference: string): string | undefined =>
    mayMove(nameIn(reference), options) ? undefined : fittingPin(reference, old, reach);

  const references = [...new Set(wanted.map(({ reference }) => reference))];
  const imports = new Map<string, string>();
  for (const reference of references) {
    const key = hasSelectors(reference) ? undefined : keptPin(reference);
    if (key) imports.set(reference, key);
  }
  const fragments = { ...old.fragments };
  const open = references.filter((reference) => !imports.has(reference));
  const damaged = (): string[] => [...new Set(imports.values())].filter((key) => !isIntact(key, fragments));

  async function fetchOpen(hub: HubApi): Promise<void> {
    const namespaces = await options.searchPath(hub, plan);
    const { lockfile, missing } = await hub.lock(namespaces, open);
    Object.assign(fragments, lockfile.fragments);
    for (const reference of Object.keys({ ...old.imports, ...lockfile.imports })) {
      const key = keptPin(reference) ?? own(lockfile.imports, reference);
      if (key && wanted.some((one) => serves(reference, one))) imports.set(reference, key);
    }
    const isServed = (one: Import): boolean => [...imports.keys()].some((pinned) => serves(pinned, one));
    const unmet = wanted.filter((one) => one.isRequired && missing.includes(one.reference) && !isServed(one));
    if (unmet.length > 0) throw unmetError(unmet, namespaces);
  }

  if (open.length > 0 || damaged().length > 0) {
    await options.withHub(async (hub) => {
      if (open.length > 0) await fetchOpen(hub);
      for (const key of damaged()) Object.assign(fragments, await fetchPinned(hub, key));
    });
  }
  return tidyLock(Object.fromEntries(imports), fragments);
}

function merged(locks: Lockfile[]): Lockfile {
  const imports = new Map<string, string>();
  for (const [reference, key] of locks.flatMap((lock) => Object.entries(lock.imports))) {
    const other = imports.get(reference) ?? key;
    if (other !== key)
      throw new PinningError(
        `The config's packs share a lockfile, but ${quote(reference)} is both ${quote(other)} and ${quote(key)}.`,
        "Give the packs the same hub settings, or configs in folders of their own.",
      );
    imports.set(reference, key);
  }
  return tidyLock(Object.fromEntries(imports), Object.assign({}, ...locks.map(({ fragments }) => fragments)));
}

function changeOf(from: string | undefined, to: string | undefined, old: Lockfile): PinChange["change"] | undefined {
  if (!from) return "added";
  if (!to) return "removed";
  if (from !== to) return "moved";
  return isIntact(to, old.fragments) ? undefined : "mended";
}

function changesBetween(old: Lockfile, next: Lockfile): PinChange[] {
  return Object.keys({ ...old.imports, ...next.imports })
    .sort()
    .flatMap((reference) => {
      const from = own(old.imports, reference);
      const to = own(next.imports, reference);
      const change = changeOf(from, to, old);
      return change ? { change, reference, from, to } : [];
    });
}

/** What a project imports from a hub, beside the pins that it has. Making one throws the errors of its sources. */
export class ProjectImports {
  private readonly packs: PackImports[];

  constructor(
    workspace: Workspace,
    private readonly old: Lockfile = emptyLock(),
  ) {
    this.packs = workspace.packs.map((plan) => ({ plan, wanted: importsIn(plan, workspace) }));
  }

  /** Of the fragments that the sources import or the lockfile pins. */
  names(): string[] {
    const imported = this.packs.flatMap(({ wanted }) => wanted.map(({ reference }) => nameIn(reference)));
    const pinned = Object.values(this.old.imports).map((key) => splitKey(key).name);
    return [...new Set([...imported, ...pinned])];
  }

  /** The lockfile that serves every import, and how it differs from the old one. Writes nothing. */
  async pin(options: PinOptions): Promise<{ lockfile: Lockfile; changes: PinChange[] }> {
    const locks: Lockfile[] = [];
    for (const pack of this.packs) locks.push(await pinPack(pack, this.old, options));
    const lockfile = merged(locks);
    checkedPins(lockfile);
    return { lockfile, changes: changesBetween(this.old, lockfile) };
  }
}
