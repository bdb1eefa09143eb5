import { dirname, join, posix, relative } from "node:path";
import { diskFiles, type Files, isHidden, normalPath } from "../../support/files.js";
import type { Place } from "../diagnostics/place.js";
import type { EntryKind } from "../formats/entries.js";
import { isGlob, parseGlob, pathMatcher } from "./glob.js";

export const DEFAULT_FOLDERS = ["prompts", "fragments", "tools"];

/** A file, a folder or a pattern that the project names. One that starts with `!` leaves files out. */
export interface Include {
  path: string;
  /** Where it is named. */
  place?: Place;
  expected?: EntryKind;
}

export const isExclusion = (path: string): boolean => path.startsWith("!");

/** Whether one of the paths that start with `!` leaves a file out. */
export function exclusionsOf(paths: string[]): (file: string) => boolean {
  const matchers = paths.filter(isExclusion).map((path) => pathMatcher(normalPath(path.slice(1))));
  return (file) => matchers.some((matches) => matches(file));
}

/** The folder that a pattern searches, or else the path itself. */
export const homeOf = (path: string): string => (isGlob(path) ? parseGlob(path).base : path);

/** The files that fit a pattern. A wildcard passes over hidden folders, which a pattern must name, as in `.github`. */
export function filesMatching(pattern: string, filesBelow: Files["list"]): string[] {
  const { base, matches } = parseGlob(pattern);
  const steps = posix.relative(base, posix.dirname(pattern)).split("/");
  const hidden = steps.filter((step) => isHidden(step) && step !== "." && !isGlob(step));
  const files = [...filesBelow(base, hidden)];
  // A watcher follows only the hidden folders that are listed by their own path, and these may yet appear.
  for (const name of hidden) {
    const folders = new Set([base]);
    for (const file of files) {
      for (let folder = posix.dirname(file); !folders.has(folder); folder = posix.dirname(folder)) folders.add(folder);
    }
    for (const folder of folders) for (const file of filesBelow(normalPath(folder, name))) files.push(file);
  }
  return [...new Set(files)].filter(matches).sort();
}

/** A package's files, and those outside the project's folder, are there for other projects too. */
export const isLibraryFile = (file: string): boolean => /^\.\.\/|(?:^|\/)node_modules\//.test(file);

const PACKAGE_NAME = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/;

/**
 * An include that names a package, as the paths where that is installed. The project's own folders come first.
 * `inputs` receives the files whose change can move the package.
 */
export function withinPackage(include: Include, root: string, inputs: Set<string>): Include[] {
  const { kindOf } = diskFiles(root);
  const path = normalPath(include.path);
  const name = PACKAGE_NAME.exec(path)?.[0];
  // Unrelated packages are called `prompts` and `tools`, and one of them must not stand in for a missing folder.
  if (!name || kindOf(name) || DEFAULT_FOLDERS.includes(name) || include.path.startsWith(".")) return [include];
  for (let folder = root; ; folder = dirname(folder)) {
    const packages = join(folder, "node_modules");
    if (folder === root || kindOf(packages)) inputs.add(join(packages, name, "package.json"));
    if (kindOf(join(packages, name)) === "folder") {
      const installed = normalPath(relative(root, packages), path);
      const usual = path === name ? DEFAULT_FOLDERS.map((inner) => `${installed}/${inner}`).filter(kindOf) : [];
      return (usual.length > 0 ? usual : [installed]).map((found) => ({ ...include, path: found }));
    }
    if (dirname(folder) === folder) return [include];
  }
}
