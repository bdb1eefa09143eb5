import { readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { quote } from "../../support/wording.js";
import { writeAtomically, writePiecesAtomically } from "../../support/write.js";
import type { WorkspaceBuild } from "../compile.js";
import { isConfigFile } from "../project/config.js";
import { applyChanges, assertWritable, moduleChanges } from "./functions/folder.js";
import { packBytes } from "./pack-bytes.js";
import { emitTypes, GENERATED_MARK } from "./types.js";

/** True of any compiler's pack, even one that was cut short or has a merge's marks in it. */
const looksLikePack = (text: string): boolean =>
  /^\s*\{/.test(text) &&
  /promptpack\.schema\.json"|"template_engine"\s*:/.test(text) &&
  !/"kind"\s*:\s*"(?:PromptConfig|Arena)"/.test(text);

/** Judging by name and content also protects a source that this build does not read, or that a link leads to. */
export function holdsOtherWork(path: string): boolean {
  if (isConfigFile(path)) return true;
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size === 0 || /\.pack\.json$/i.test(realpathSync(path))) return false;
  return !looksLikePack(readFileSync(path, "utf8"));
}

export const packRefusal = (path: string): string => `The pack would overwrite ${quote(path)}, which is no pack.`;

/** Whether declarations written here would replace something that we did not generate. */
export function holdsOtherCode(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const text = readFileSync(path, "utf8").trimStart();
  return text !== "" && !text.startsWith(GENERATED_MARK);
}

export const overwriteRefusal = (path: string): string =>
  `The types would overwrite ${quote(path)}, which promptpack did not generate.`;

export function assertReplaceable(path: string): void {
  if (holdsOtherCode(path)) throw new Error(overwriteRefusal(path));
}

/** The absolute path of each file that a build writes, with a module's index for all of its files. `out` stands in for the config's. */
export const outputPaths = ({ builds }: WorkspaceBuild, out?: string): string[] =>
  builds.flatMap(({ plan }) => [
    out ?? plan.out,
    ...(plan.types ? [plan.types] : []),
    ...(plan.module ? [join(plan.module, "index.js")] : []),
  ]);

/** Writes only the modules of a good build, for a bundler, which needs no pack on disk. */
export function writeModules(build: WorkspaceBuild): void {
  if (build.packs.length === 0) return;
  const modules = moduleChanges(build);
  modules.forEach(assertWritable);
  modules.forEach(applyChanges);
}

/** Writes each pack, its types and its module where its config says. After an error in any of them, the last good files all stay. */
export function writeOutputs(build: WorkspaceBuild): void {
  const { packs, builds } = build;
  if (packs.length === 0) return;
  for (const { plan } of builds) {
    if (holdsOtherWork(plan.out)) throw new Error(packRefusal(plan.out));
    if (plan.types) assertReplaceable(plan.types);
  }
  writeModules(build);
  for (const { pack, plan } of builds) {
    if (pack) writePiecesAtomically(plan.out, packBytes(pack));
    if (pack && plan.types) writeAtomically(plan.types, emitTypes(pack));
  }
}
