import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { basename, dirname, join, parse, relative, resolve, sep } from "node:path";

/** What git says about a commit that it has written out. Each path is absolute, and in the work tree. */
export interface Checkout {
  links: string[];
  submodules: { path: string; commit: string }[];
  /** What the work tree has and git ignores. A folder stands for all that is in it. */
  ignored: string[];
}

const isWithin = (path: string, folder: string): boolean => path === folder || path.startsWith(join(folder, sep));
const entryAt = (path: string) => lstatSync(path, { throwIfNoEntry: false });

/** A path without links, as far as it exists. */
function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

/** Where a link points, even if nothing is there any more. */
const targetOf = (link: string): string => resolve(realPath(dirname(link)), readlinkSync(link));

/**
 * A repository's files as of a commit, with the packages that are installed now. A link that leads into the work tree,
 * as a workspace's link in `node_modules` does, leads to the same place in the copy. Otherwise both sides of a
 * comparison would read the same files through it.
 */
export class WorkTreeCopy {
  private readonly ignored: string[] = [];
  /** The commit of each submodule that is not written out yet. */
  private readonly submodules = new Map<string, string>();
  private readonly withPackages = new Set<string>();
  private readonly linkTargets = new Set<string>();

  constructor(
    private readonly top: string,
    private readonly folder: string,
    private readonly checkOut: (repository: string, commit: string, into: string) => Checkout,
  ) {}

  /** Writes a commit's files, and mends their links. */
  fill(commit: string, repository = this.top): void {
    const { links, submodules, ignored } = this.checkOut(repository, commit, this.twinOf(repository));
    for (const path of ignored) this.ignored.push(path);
    for (const submodule of submodules) this.submodules.set(submodule.path, submodule.commit);
    for (const link of links) {
      const twin = this.twinOf(link);
      // Where the system has no links, git writes a file.
      if (!entryAt(twin)?.isSymbolicLink()) continue;
      const target = resolve(dirname(link), readlinkSync(twin));
      unlinkSync(twin);
      this.link(link, target);
    }
    for (const path of ignored)
      if (basename(path) !== "node_modules" && entryAt(path)?.isSymbolicLink()) this.borrow(path);
  }

  /** Where a path is as of the commit. */
  locate(given: string): string {
    const path = resolve(given);
    if (isWithin(path, this.folder)) return path;
    const inTree = isWithin(path, this.top) ? path : realPath(path);
    return isWithin(inTree, this.top) ? this.twinOf(inTree) : path;
  }

  /** Gives a folder, and each one above it, the packages that are installed there. */
  linkPackages(given: string): void {
    const folder = realPath(given);
    if (this.withPackages.has(folder)) return;
    this.withPackages.add(folder);
    const packages = join(folder, "node_modules");
    if (existsSync(packages) && existsSync(this.twinOf(folder))) this.borrowEach(packages);
    this.linkPackages(dirname(folder));
  }

  /** The copy repeats the work tree's whole path, because a pack's id can come from its folder's name. */
  private twinOf(path: string): string {
    return join(this.folder, relative(parse(this.top).root, path));
  }

  private borrowEach(packages: string): void {
    for (const name of readdirSync(packages)) {
      const path = join(packages, name);
      if (name.startsWith("@") && entryAt(path)?.isDirectory()) this.borrowEach(path);
      else this.borrow(path);
    }
  }

  /** Lets the copy use something that git does not hold. */
  private borrow(path: string): void {
    if (entryAt(path)?.isSymbolicLink()) this.link(path, targetOf(path));
    else this.place(path, path);
  }

  /** Puts a link into the copy, given its path and its target in the work tree. */
  private link(path: string, target: string): void {
    const inTree = isWithin(target, this.top) ? target : realPath(target);
    if (!isWithin(inTree, this.top)) {
      this.place(path, target);
      return;
    }
    const untracked = this.ignored.find((ignored) => isWithin(inTree, ignored) && !existsSync(this.twinOf(ignored)));
    // What is ignored, such as a package in a store, is the same at every commit. A link in it may still lead back.
    if (untracked && realPath(inTree) !== inTree) this.link(path, realPath(inTree));
    else if (untracked) this.place(path, inTree);
    else {
      this.place(path, this.twinOf(inTree));
      this.complete(inTree);
    }
  }

  /** A folder that a link leads to may be a submodule, and may be a package with built files and packages of its own. */
  private complete(target: string): void {
    if (this.linkTargets.has(target)) return;
    this.linkTargets.add(target);
    for (const [path, commit] of this.submodules) {
      if (isWithin(target, path) && this.submodules.delete(path)) this.fill(commit, path);
    }
    if (!existsSync(join(this.twinOf(target), "package.json"))) return;
    for (const path of this.ignored) if (isWithin(path, target) && basename(path) !== "node_modules") this.borrow(path);
    this.linkPackages(target);
  }

  /** Makes the twin of `path` lead to `target`, unless the commit has something there. */
  private place(path: string, target: string): void {
    const twin = this.twinOf(path);
    // Writing through one of the copy's links would change the user's own files.
    if (!isWithin(realPath(dirname(twin)), this.folder) || !canHold(dirname(twin)) || entryAt(twin)) return;
    mkdirSync(dirname(twin), { recursive: true });
    // Windows links to a file only with special rights.
    if (process.platform === "win32" && existsSync(target) && statSync(target).isFile()) copyFileSync(target, twin);
    else symlinkSync(target, twin, "junction");
  }
}

/** Whether this is a folder, or can be made one. The commit may have a file or a broken link in its way. */
function canHold(folder: string): boolean {
  if (existsSync(folder)) return statSync(folder).isDirectory();
  return canHold(dirname(folder)) && !entryAt(folder);
}
