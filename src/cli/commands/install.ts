import { existsSync } from "node:fs";
import { join } from "node:path";
import { hubName } from "../../client/reference.js";
import { CompileError } from "../../compiler/index.js";
import {
  LOCKFILE,
  openWorkspace,
  PinningError,
  type PinOptions,
  ProjectImports,
  pinsIn,
} from "../../compiler/service.js";
import type { Lockfile } from "../../format/index.js";
import { plural, quote, suggest } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { ProjectFlags } from "../flags.js";
import { namespaceOf, searchPath, withHub } from "../hub/connection.js";
import type { HubFlags } from "../hub/flags.js";
import { readJsonFile } from "../input.js";
import { printDiagnostics, printJson, printLine } from "../output.js";
import { shown, writing } from "../write.js";

type Flags = HubFlags & Pick<ProjectFlags, "from"> & { namespace?: string };

async function readLock(path: string, needsPins: boolean): Promise<Lockfile | undefined> {
  if (!existsSync(path)) return undefined;
  const documents = await readJsonFile(shown(path)).catch((error: unknown) => {
    if (!(error instanceof CompileError)) throw error;
    if (needsPins) printDiagnostics(error.diagnostics);
    return [];
  });
  const pins = pinsIn(documents[0]?.value);
  if (pins || !needsPins) return pins;
  throw new CommandError(
    "The lockfile's pins cannot be read.",
    "Restore the file, or run promptpack update to pin everything anew.",
  );
}

function checkImported(names: string[], known: string[]): void {
  const unknown = names.find((name) => !known.some((other) => hubName(other) === hubName(name)));
  if (unknown !== undefined)
    throw new UsageError(`The project imports no fragment ${quote(unknown)}.`, suggest(unknown, known));
}

async function pin(flags: Flags, update: PinOptions["update"]): Promise<ExitCode> {
  const workspace = await openWorkspace({ config: flags.config, from: flags.from });
  const path = join(workspace.root, LOCKFILE);
  const imports = new ProjectImports(workspace, await readLock(path, update !== "all"));
  if (Array.isArray(update)) checkImported(update, imports.names());
  const { lockfile, changes } = await imports.pin({
    update,
    namespace: flags.namespace,
    withHub: (work) => withHub(flags, work, { workspace }),
    searchPath: (hub, plan) => searchPath(hub, namespaceOf(flags, plan), plan.config.hub?.uses),
  });
  const count = Object.keys(lockfile.fragments).length;
  const isNeeded = count > 0 || existsSync(path);
  const changed = isNeeded && writing(path, () => writeAtomically(path, `${JSON.stringify(lockfile, null, 2)}\n`));
  const file = shown(path);
  if (flags.json) printJson({ file, changed, changes, imports: lockfile.imports });
  else {
    for (const { change, reference, from, to } of changes)
      printLine(`${change.padEnd(7)}  ${reference}  ${change === "moved" ? `${from} to ${to}` : (to ?? from)}`);
    const state = `${changed ? `Wrote ${file}` : `${file} is up to date`} (${plural(count, "fragment")})`;
    printLine(isNeeded ? state : "The project imports nothing.");
  }
  return EXIT.ok;
}

function asCommandError(error: unknown): never {
  throw error instanceof PinningError ? new CommandError(error.message, error.hint) : error;
}

export const install = (flags: Flags): Promise<ExitCode> => pin(flags, []).catch(asCommandError);

export const update = (flags: Flags, names: string[]): Promise<ExitCode> =>
  pin(flags, names.length > 0 ? names : "all").catch(asCommandError);
