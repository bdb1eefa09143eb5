import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, parse, relative, resolve } from "node:path";
import { quote } from "../support/wording.js";
import { CommandError } from "./command.js";

function git(args: string[], failure: string, options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}): string {
  const { error, status, stdout, stderr } = spawnSync("git", args, { ...options, encoding: "utf8" });
  if (error) throw new CommandError(`git cannot be run: ${error.message}.`, "Install git, or name a pack's file.");
  if (status !== 0) throw new CommandError(failure, stderr.trim().split("\n")[0] || FETCH_HINT);
  return stdout.replace(/\n$/, "");
}

const FETCH_HINT = "Check the name. In a shallow clone, fetch it first.";

function commitOf(ref: string): string {
  const failure = `git has no commit ${quote(ref)}.`;
  if (ref === "" || ref.startsWith("-"))
    throw new CommandError(failure, "Name a branch, a tag or a commit, as in git:main.");
  // Peeling is a step of its own, because a suffix would become part of a name like ":/message".
  const object = git(["rev-parse", "--quiet", "--verify", ref], failure);
  return git(["rev-parse", "--quiet", "--verify", `${object}^{commit}`], failure);
}

/** Gives where a path of the work tree is in the copy. */
export type InCopy = (path: string) => string;

/** A config imports packages, and git does not hold them. */
function linkPackages(folder: string, inCopy: InCopy): void {
  const packages = join(folder, "node_modules");
  if (existsSync(packages) && existsSync(inCopy(folder)) && !existsSync(inCopy(packages)))
    symlinkSync(packages, inCopy(packages), "junction");
  if (dirname(folder) !== folder) linkPackages(dirname(folder), inCopy);
}

/**
 * Runs `work` on a temporary copy of the repository as of `ref`. The copy has an index of its own, so the repository
 * stays as it is. It repeats the work tree's whole path, because a pack's id can come from its folder's name.
 */
export async function atRef<T>(ref: string, projectFolder: string, work: (inCopy: InCopy) => Promise<T>): Promise<T> {
  const top = git(["rev-parse", "--show-toplevel"], `git:${ref} needs a git repository, and this folder is in none.`);
  const commit = commitOf(ref);
  const temporary = realpathSync(mkdtempSync(join(tmpdir(), "promptpack-")));
  const inCopy: InCopy = (path) => join(temporary, "tree", relative(parse(top).root, resolve(path)));
  try {
    const options = { cwd: top, env: { ...process.env, GIT_INDEX_FILE: join(temporary, "index") } };
    const settings = ["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false"];
    const failure = `The files of ${quote(ref)} cannot be read.`;
    git([...settings, "read-tree", commit], failure, options);
    git([...settings, "checkout-index", "--all", `--prefix=${inCopy(top)}/`], failure, options);
    mkdirSync(inCopy("."), { recursive: true });
    linkPackages(resolve(projectFolder), inCopy);
    return await work(inCopy);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}
