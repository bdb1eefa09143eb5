import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { normalPath } from "../../../support/files.js";
import { UnchangedFiles } from "../../../support/unchanged-files.js";
import { quote } from "../../../support/wording.js";
import { writeAtomically } from "../../../support/write.js";
import type { PackBuild, WorkspaceBuild } from "../../compile.js";
import { fileOf, type PromptSource } from "../../formats/entries.js";
import type { PackPlan } from "../../project/workspace.js";
import { GENERATED_MARK } from "../types.js";
import { moduleFiles, PACKAGE_FILE } from "./files.js";

/** What it takes to bring a module's folder up to date. Files go by their names. */
export interface ModuleChanges {
  /** An absolute path. */
  folder: string;
  /** The files that are missing or differ, with their new texts. */
  write: Map<string, string>;
  /** Generated files that no prompt needs any more. */
  remove: string[];
  /** Files that would be overwritten, and that promptpack did not generate. */
  foreign: string[];
}

const isCode = (name: string): boolean => /\.[cm]?[jt]sx?$/.test(name);
const mayBeOurs = (name: string): boolean => /\.(?:js|d\.ts|d\.ts\.map)$/.test(name) || name === PACKAGE_FILE;
const isGenerated = (text: string): boolean =>
  text.startsWith(GENERATED_MARK, /^\s*(?:\{\s*"\/\/":\s*")?/.exec(text)?.[0].length);

/** A `types` file in the same folder has the same mark, so a module's files are also told by what they hold. */
const isOfModule = (name: string, text: string): boolean =>
  isGenerated(text) && (!name.endsWith(".d.ts") || /^export \{ \S+ \} from "\.\/index\.js";$/m.test(text));

/** Some file systems ignore case, and TypeScript takes `a.ts` in place of `a.js`. */
function inTheWay(names: string[], files: Map<string, string>): string[] {
  const written = new Set(Array.from(files.keys(), (name) => name.toLowerCase()));
  return names.filter((name) =>
    [name, name.replace(/\.tsx?$/i, ".js")].some((form) => written.has(form.toLowerCase())),
  );
}

/** In watch mode, a plan lasts as long as the config stays the same. */
const unchangedFiles = new WeakMap<PackPlan, UnchangedFiles<string | undefined>>();

/** The text of each file that a build may have written. */
function presentFiles(plan: PackPlan, folder: string, names: string[]): Map<string, string> {
  const unchanged = unchangedFiles.get(plan) ?? new UnchangedFiles();
  unchangedFiles.set(plan, unchanged);
  unchanged.startRound();
  const present = new Map<string, string>();
  for (const name of names.filter(mayBeOurs)) {
    const path = folder + sep + name;
    // Git may have changed the line endings, which changes nothing that the code does.
    const text = unchanged.get(path, (stats) =>
      stats?.isFile() ? readFileSync(path, "utf8").replaceAll("\r\n", "\n") : undefined,
    );
    if (text !== undefined) present.set(name, text);
  }
  return present;
}

function changesOf({ pack, plan, sources }: PackBuild, root: string): ModuleChanges[] {
  const folder = plan.module;
  if (!pack || !folder) return [];
  const ways = new Map<string, string>();
  const sourceOf = (taskType: string): string => {
    const file = fileOf(sources.prompts.get(taskType) as PromptSource);
    const home = posix.dirname(file);
    if (!ways.has(home)) ways.set(home, normalPath(relative(folder, join(root, home))));
    return ways.get(home) === "." ? posix.basename(file) : `${ways.get(home)}/${posix.basename(file)}`;
  };
  const files = moduleFiles(pack, { standalone: plan.config.standalone, sourceOf });
  const names = statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder) : [];
  const present = presentFiles(plan, folder, names);
  const users = names.filter((name) => present.get(name) !== "" && !isGenerated(present.get(name) ?? ""));
  // A package.json would change how the user's own code in the folder is loaded.
  if (users.some((name) => isCode(name) || name === PACKAGE_FILE)) files.delete(PACKAGE_FILE);
  const write = new Map<string, string>();
  files.forEach((text, name) => {
    if (present.get(name) !== text) write.set(name, text);
  });
  const foreign = users.length > 0 ? inTheWay(users, files) : [];
  const remove = names.filter((name) => !files.has(name) && isOfModule(name, present.get(name) ?? ""));
  return [{ folder, write, remove, foreign }];
}

/** The changes for each pack that has a module. A build with an error has none. */
export const moduleChanges = ({ packs, builds, workspace }: WorkspaceBuild): ModuleChanges[] =>
  packs.length === 0 ? [] : builds.flatMap((build) => changesOf(build, workspace.root));

export const moduleRefusal = (path: string): string =>
  `The module would overwrite or hide ${quote(path)}, which promptpack did not generate.`;

export function assertWritable({ folder, foreign: [name] }: ModuleChanges): void {
  if (name !== undefined) throw new Error(moduleRefusal(join(folder, name)));
}

export function applyChanges(changes: ModuleChanges): void {
  assertWritable(changes);
  const { folder, write, remove } = changes;
  // First, because a new name may differ from an old one only in case.
  for (const name of remove) rmSync(join(folder, name), { force: true });
  for (const [name, text] of write) writeAtomically(join(folder, name), text);
}
