import { existsSync } from "node:fs";
import { join } from "node:path";
import type { HubApi } from "../../client/api.js";
import { hubName } from "../../client/reference.js";
import { CompileError } from "../../compiler/index.js";
import {
  checkedPins,
  emptyLock,
  fitsName,
  fittingPin,
  type Import,
  importsIn,
  isDynamic,
  isIntact,
  LOCKFILE,
  LOCKFILE_FORMAT,
  openWorkspace,
  type PackPlan,
  splitKey,
  splitReference,
  tidyLock,
  type Workspace,
} from "../../compiler/service.js";
import type { Lockfile } from "../../format/index.js";
import { isRecord, own } from "../../runtime/values.js";
import { listed, plural, quote, suggest } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import { namespaceOf, searchPath, withHub } from "../hub/connection.js";
import type { HubFlags } from "../hub/flags.js";
import { readJsonFile } from "../input.js";
import { printDiagnostics, printJson, printLine } from "../output.js";
import { shown, writing } from "../write.js";

type Flags = HubFlags & { namespace?: string };
type Moves = (name: string) => boolean;

interface Job {
  flags: Flags;
  workspace: Workspace;
  old: Lockfile;
  moves: Moves;
}

const nameIn = (reference: string): string => splitReference(reference)[0];

/** Its entries are not checked here, because a damaged one is mended. */
async function readLock(path: string, needsPins: boolean): Promise<Lockfile> {
  if (!existsSync(path)) return emptyLock();
  const documents = await readJsonFile(shown(path)).catch((error: unknown) => {
    if (!(error instanceof CompileError)) throw error;
    if (needsPins) printDiagnostics(error.diagnostics);
    return [];
  });
  const value = documents[0]?.value;
  const [format, imports, fragments] = ["format", "imports", "fragments"].map((field) => own(value, field));
  if (typeof format === "number" && format > LOCKFILE_FORMAT)
    throw new CommandError(`The lockfile has format ${format}, from a later release.`, "Upgrade promptpack.");
  if (isRecord(imports) && Object.values(imports).every((key) => typeof key === "string"))
    return { format: LOCKFILE_FORMAT, imports, fragments: isRecord(fragments) ? fragments : {} } as Lockfile;
  if (!needsPins) return emptyLock();
  throw new CommandError(
    "The lockfile's pins cannot be read.",
    "Restore the file, or run promptpack update to pin everything anew.",
  );
}

/** The entries of one pinned version, and of what that imports. */
async function fetchPinned(hub: HubApi, key: string): Promise<Lockfile["fragments"]> {
  const { namespace, name, version } = splitKey(key);
  const { lockfile } = await hub.lock([namespace], [`${name}@${version}`]);
  if (own(lockfile.fragments, key)) return lockfile.fragments;
  throw new CommandError(
    `The lockfile's entry for ${quote(key)} is damaged, and the hub no longer shows that version.`,
    `Restore the file, or run promptpack update ${name}.`,
  );
}

/** One pack's pins. The hub is asked only for what the lockfile cannot answer. */
async function pinPack(plan: PackPlan, wanted: Import[], { flags, workspace, old, moves }: Job): Promise<Lockfile> {
  const home = flags.namespace ?? plan.config.hub?.namespace;
  const uses = plan.config.hub?.uses;
  const kept = (reference: string): string | undefined =>
    moves(nameIn(reference)) ? undefined : fittingPin(reference, old, home && uses ? [home, ...uses] : undefined);
  const plain = [...new Set(wanted.map(({ reference }) => reference))];
  const imports: Lockfile["imports"] = Object.fromEntries(
    plain.flatMap((reference) => {
      const key = !isDynamic(reference) && kept(reference);
      return key ? [[reference, key]] : [];
    }),
  );
  const fragments = { ...old.fragments };
  const open = plain.filter((reference) => !Object.hasOwn(imports, reference));
  const damaged = (): string[] => [...new Set(Object.values(imports))].filter((key) => !isIntact(key, fragments));
  const isChoice = (reference: string) => (one: Import) =>
    one.reference === reference ||
    (isDynamic(one.reference) &&
      fitsName(one.reference, reference) &&
      !one.local.some(({ name }) => name === nameIn(reference)));

  async function fetchOpen(hub: HubApi): Promise<void> {
    const namespaces = await searchPath(hub, namespaceOf(flags, plan), uses);
    const { lockfile, missing } = await hub.lock(namespaces, open);
    Object.assign(fragments, lockfile.fragments);
    for (const reference of Object.keys({ ...old.imports, ...lockfile.imports })) {
      const key = kept(reference) ?? own(lockfile.imports, reference);
      if (key && wanted.some(isChoice(reference))) imports[reference] = key;
    }
    const unmet = wanted.filter(
      (one) =>
        one.isRequired && missing.includes(one.reference) && !Object.keys(imports).some((pin) => isChoice(pin)(one)),
    );
    if (unmet.length === 0) return;
    const references = unmet.map(({ reference }) => reference);
    const files = unmet.map(({ from }) => from);
    throw new CommandError(
      `No fragment in the project or in ${listed(namespaces)} fits ${listed([...new Set(references)])}.`,
      `Check the name and range in ${listed([...new Set(files)])} or its fragments, and that hub.uses and your key reach the fragment's namespace.`,
    );
  }

  async function fetchAll(hub: HubApi): Promise<void> {
    if (open.length > 0) await fetchOpen(hub);
    for (const key of damaged()) Object.assign(fragments, await fetchPinned(hub, key));
  }

  if (open.length > 0 || damaged().length > 0) await withHub(flags, fetchAll, { workspace });
  return tidyLock(imports, fragments);
}

function merged(locks: Lockfile[]): Lockfile {
  const imports = new Map<string, string>();
  for (const [reference, key] of locks.flatMap((lock) => Object.entries(lock.imports))) {
    const other = imports.get(reference) ?? key;
    if (other !== key)
      throw new CommandError(
        `The config's packs share a lockfile, but ${quote(reference)} is both ${quote(other)} and ${quote(key)}.`,
        "Give the packs the same hub settings, or configs in folders of their own.",
      );
    imports.set(reference, key);
  }
  return tidyLock(Object.fromEntries(imports), Object.assign({}, ...locks.map(({ fragments }) => fragments)));
}

function changesOf(old: Lockfile, next: Lockfile) {
  return Object.keys({ ...old.imports, ...next.imports })
    .sort()
    .flatMap((reference) => {
      const from = own(old.imports, reference);
      const to = own(next.imports, reference);
      const change = !from
        ? "added"
        : !to
          ? "removed"
          : from !== to
            ? "moved"
            : !isIntact(to, old.fragments) && "mended";
      return change ? { change, reference, from, to } : [];
    });
}

async function pin(flags: Flags, names: string[] | undefined): Promise<ExitCode> {
  const workspace = await openWorkspace({ config: flags.config });
  const path = join(workspace.root, LOCKFILE);
  const old = await readLock(path, names?.length !== 0);
  const packs = workspace.packs.map((plan) => ({ plan, wanted: importsIn(plan, workspace) }));
  const known = [
    ...packs.flatMap(({ wanted }) => wanted.map(({ reference }) => nameIn(reference))),
    ...Object.values(old.imports).map((key) => splitKey(key).name),
  ];
  const unknown = names?.find((name) => !known.some((other) => hubName(other) === hubName(name)));
  if (unknown !== undefined)
    throw new UsageError(`The project imports no fragment ${quote(unknown)}.`, suggest(unknown, [...new Set(known)]));
  const isNamed = (name: string, one: string): boolean =>
    fitsName(hubName(one), hubName(name)) || name.endsWith(`/${one}`);
  const moves: Moves = (name) => !!names && (names.length === 0 || names.some((one) => isNamed(name, one)));

  const locks: Lockfile[] = [];
  for (const { plan, wanted } of packs) locks.push(await pinPack(plan, wanted, { flags, workspace, old, moves }));
  const lockfile = merged(locks);
  checkedPins(lockfile);
  const count = Object.keys(lockfile.fragments).length;
  const isNeeded = count > 0 || existsSync(path);
  const changed = isNeeded && writing(path, () => writeAtomically(path, `${JSON.stringify(lockfile, null, 2)}\n`));
  const file = shown(path);
  const changes = changesOf(old, lockfile);
  if (flags.json) printJson({ file, changed, changes, imports: lockfile.imports });
  else {
    for (const { change, reference, from, to } of changes)
      printLine(`${change.padEnd(7)}  ${reference}  ${change === "moved" ? `${from} to ${to}` : (to ?? from)}`);
    const state = `${changed ? `Wrote ${file}` : `${file} is up to date`} (${plural(count, "fragment")})`;
    printLine(isNeeded ? state : "The project imports nothing.");
  }
  return EXIT.ok;
}

export const install = (flags: Flags): Promise<ExitCode> => pin(flags, undefined);
export const update = (flags: Flags, names: string[]): Promise<ExitCode> => pin(flags, names);
