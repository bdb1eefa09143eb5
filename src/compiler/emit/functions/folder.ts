import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { normalPath } from "../../../support/files.js";
import { quote } from "../../../support/wording.js";
import { writeAtomically } from "../../../support/write.js";
import type { PackBuild, WorkspaceBuild } from "../../compile.js";
import { fileOf, type PromptSource } from "../../formats/entries.js";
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
const isGenerated = (text: string): boolean => text.replace(/^\s*(?:\{\s*"\/\/":\s*")?/, "").startsWith(GENERATED_MARK);

/** A `types` file in the same folder has the same mark, so a module's files are also told by what they hold. */
const isOfModule = (name: string, text: string): boolean =>
  isGenerated(text) && (!name.endsWith(".d.ts") || /^export \{ \S+ \} from "\.\/index\.js";$/m.test(text));

function changesOf({ pack, plan, sources }: PackBuild, root: string): ModuleChanges[] {
  const folder = plan.module;
  if (!pack || !folder) return [];
  const files = moduleFiles(pack, {
    standalone: plan.config.standalone,
    sourceOf: (taskType) =>
      normalPath(relative(folder, join(root, fileOf(sources.prompts.get(taskType) as PromptSource)))),
  });
  const names = statSync(folder, { throwIfNoEntry: false }) ? readdirSync(folder) : [];
  const present = new Map(
    names
      .filter((name) => mayBeOurs(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
      // Git may have changed the line endings, which changes nothing that the code does.
      .map((name) => [name, readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n")]),
  );
  const isUsers = (name: string): boolean => present.get(name) !== "" && !isGenerated(present.get(name) ?? "");
  // A package.json would change how the user's own code in the folder is loaded.
  if (names.some((name) => (isCode(name) || name === PACKAGE_FILE) && isUsers(name))) files.delete(PACKAGE_FILE);
  const write = new Map([...files].filter(([name, text]) => present.get(name) !== text));
  // Some file systems ignore case, and TypeScript takes `a.ts` in place of `a.js`.
  const written = new Set([...files.keys()].map((name) => name.toLowerCase()));
  const isInTheWay = (name: string): boolean => written.has(name) || written.has(name.replace(/\.tsx?$/, ".js"));
  const foreign = names.filter((name) => isInTheWay(name.toLowerCase()) && isUsers(name));
  const remove = [...present].flatMap(([name, text]) => (!files.has(name) && isOfModule(name, text) ? name : []));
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
