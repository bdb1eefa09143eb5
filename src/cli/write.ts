import { closeSync, openSync, readSync, type Stats, statSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { Diagnostic } from "../compiler/index.js";
import {
  applyChanges,
  emitTypes,
  holdsOtherCode,
  holdsOtherWork,
  type ModuleChanges,
  marshalPack,
  moduleChanges,
  moduleRefusal,
  overwriteRefusal,
  packBytes,
  packRefusal,
  type WorkspaceBuild,
} from "../compiler/service.js";
import type { Pack } from "../format/index.js";
import { messageOf } from "../runtime/error.js";
import { extensionOf } from "../runtime/pack.js";
import { errorCode, normalPath } from "../support/files.js";
import { plural, quote } from "../support/wording.js";
import { writeAtomically, writePiecesAtomically } from "../support/write.js";
import { CommandError, type ExitCode, UsageError } from "./command.js";
import type { JsonFlag } from "./flags.js";
import { exitCodeOf, print, printDiagnostics, printJsonReport, printLine } from "./output.js";

export interface Output {
  pack: Pack;
  /** "-" is standard output. */
  path: string;
  /** Where its declarations go. */
  types?: string;
}

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a file stands where its folder should be",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export const isStandardOutput = (path: string): boolean => path === "-" || path === "/dev/stdout";
export const shown = (path: string): string => normalPath(relative(".", path));
const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const reason = REASONS[errorCode(error) ?? ""] ?? messageOf(error);
    throw new CommandError(`${quote(shown(path))} cannot be written: ${reason}.`);
  }
}

/** Refuses to replace a file that is neither empty nor of this kind. `isOfKind` gets the start of a very large one. */
export function checkReplaceable(path: string, kind: string, isOfKind: (text: string) => boolean): void {
  const text = writing(path, () => {
    const stats = statOf(path);
    if (!stats?.isFile()) return "";
    const start = Buffer.alloc(Math.min(stats.size, 20_000_000));
    const file = openSync(path, "r");
    try {
      return start.toString("utf8", 0, readSync(file, start));
    } finally {
      closeSync(file);
    }
  });
  if (text === "" || isOfKind(text)) return;
  throw new UsageError(
    `This would overwrite ${quote(shown(path))}, which is no ${kind}.`,
    "Choose another path, or delete that file.",
  );
}

function writePack({ pack, path }: Output): boolean {
  const stats = statOf(path);
  if (!stats || stats.isFile() || stats.isDirectory()) return writePiecesAtomically(resolve(path), packBytes(pack));
  // A rename would replace the pipe or the device itself.
  writeFileSync(path, marshalPack(pack));
  return true;
}

function checkTypesFile({ types }: Output): void {
  if (types && writing(types, () => holdsOtherCode(types)))
    throw new UsageError(overwriteRefusal(shown(types)), "Choose another path, or delete that file.");
}

const writeTypes = ({ pack, types }: Output) =>
  types ? { file: shown(types), changed: writing(types, () => writeAtomically(types, emitTypes(pack))) } : undefined;

function writeAndDescribe(output: Output) {
  const { pack, path } = output;
  return {
    id: pack.id,
    version: pack.version,
    file: shown(path),
    changed: writing(path, () => writePack(output)),
    types: writeTypes(output),
    integrity: extensionOf(pack)?.integrity,
    prompts: Object.keys(pack.prompts),
    tools: Object.keys(pack.tools ?? {}),
  };
}

export function plannedModules(build: WorkspaceBuild): ModuleChanges[] {
  const folder = build.builds.find(({ plan }) => plan.module)?.plan.module;
  return folder ? writing(folder, () => moduleChanges(build)) : [];
}

function checkModule({ folder, foreign: [name] }: ModuleChanges): void {
  if (name !== undefined)
    throw new UsageError(moduleRefusal(shown(join(folder, name))), "Give the module a folder of its own.");
}

function writeModule(changes: ModuleChanges) {
  const { folder, write, remove } = changes;
  writing(folder, () => applyChanges(changes));
  return { folder: shown(folder) || ".", written: [...write.keys()], removed: remove };
}

/** Ends a build: prints its diagnostics, and writes its packs. A failed build has none. */
export function finishBuild(
  outputs: Output[],
  diagnostics: Diagnostic[],
  { json }: JsonFlag,
  changes: ModuleChanges[] = [],
): ExitCode {
  const piped = outputs.find(({ path }) => isStandardOutput(path));
  if (!json || piped) printDiagnostics(diagnostics);
  outputs.forEach(checkTypesFile);
  changes.forEach(checkModule);
  if (piped) {
    changes.forEach(writeModule);
    writeTypes(piped);
    print(marshalPack(piped.pack));
    return exitCodeOf(diagnostics);
  }
  for (const { path } of outputs) {
    if (!writing(path, () => holdsOtherWork(path))) continue;
    const hint = "Choose another path. Only a pack, an empty file or a file named *.pack.json is replaced.";
    throw new UsageError(packRefusal(shown(path)), hint);
  }
  const packs = outputs.map(writeAndDescribe);
  const modules = changes.map(writeModule);
  if (json) printJsonReport(diagnostics, modules.length > 0 ? { packs, modules } : { packs });
  for (const { file, changed, prompts, tools, types } of json ? [] : packs) {
    const contents = `${plural(prompts.length, "prompt")}, ${plural(tools.length, "tool")}`;
    printLine(changed ? `Wrote ${file} (${contents})` : `${file} is up to date (${contents})`);
    if (types?.changed) printLine(`Wrote ${types.file}`);
  }
  for (const { folder, written, removed } of json ? [] : modules) {
    const counts = `${plural(written.length, "file")}${removed.length > 0 ? `, ${removed.length} removed` : ""}`;
    if (written.length + removed.length > 0) printLine(`Wrote ${folder} (${counts})`);
  }
  return exitCodeOf(diagnostics);
}
