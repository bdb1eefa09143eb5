import { readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { configIn, DEFAULT_FOLDERS, isProject } from "../compiler/service.js";
import { diskFiles, errorCode, isHidden } from "../support/files.js";

/** A project that lies deeper, or in a larger tree, is found when one of its files is opened. */
const DEEPEST = 4;
const MOST_FOLDERS = 2_000;

export function isWithin(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Nearest first. */
function foldersAbove(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...foldersAbove(parent)];
}

function subfolders(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries
      .filter((entry) => entry.isDirectory() && !isHidden(entry.name))
      .map(({ name }) => join(folder, name));
  } catch (error) {
    // A folder that is gone or closed to us shows no project.
    if (errorCode(error)) return [];
    throw error;
  }
}

/** The projects that one of the editor's folders holds: the folder itself, and each with a config below it. */
export function projectsIn(top: string): string[] {
  const folders = [{ path: top, depth: 0 }];
  for (const { path, depth } of folders) {
    if (depth < DEEPEST && folders.length < MOST_FOLDERS)
      folders.push(...subfolders(path).map((inner) => ({ path: inner, depth: depth + 1 })));
  }
  const isOwnProject = isProject(top) && !DEFAULT_FOLDERS.includes(basename(top)) && !foldersAbove(top).some(configIn);
  return folders.map(({ path }) => path).filter((path) => configIn(path) || (path === top && isOwnProject));
}

/** The projects that may include a file. Under a config, only configs decide. */
export function projectsAround(path: string): string[] {
  if (path.split(sep).includes("node_modules")) return [];
  const folders = foldersAbove(path);
  const configured = folders.filter(configIn);
  if (configured.length > 0) return configured;
  // `.github/prompts` and its like belong to other tools.
  const homes = folders
    .filter((folder) => DEFAULT_FOLDERS.includes(basename(folder)))
    .map(dirname)
    .filter((home) => !isHidden(basename(home)) && isProject(home));
  const home = homes.find((folder) => diskFiles(folder).kindOf("prompts")) ?? homes[0];
  return home === undefined ? [] : [home];
}
