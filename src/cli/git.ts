import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { quote } from "../support/wording.js";
import { CommandError } from "./command.js";
import { type Checkout, WorkTreeCopy } from "./work-tree-copy.js";

function git(args: string[], failure: string, options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}): string {
  const { error, status, stdout, stderr } = spawnSync("git", args, {
    ...options,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (error) throw new CommandError(`git cannot be run: ${error.message}.`, "Install git, or name a pack's file.");
  if (status !== 0) throw new CommandError(failure, stderr.trim().split("\n")[0] || FETCH_HINT);
  return stdout.replace(/\n$/, "");
}

const FETCH_HINT = "Check the name. In a shallow clone, fetch it first.";

const LINK_MODE = "120000";
const SUBMODULE_MODE = "160000";

function commitOf(ref: string): string {
  const failure = `git has no commit ${quote(ref)}.`;
  if (ref === "" || ref.startsWith("-"))
    throw new CommandError(failure, "Name a branch, a tag or a commit, as in git:main.");
  // Peeling is a step of its own, because a suffix would become part of a name like ":/message".
  const object = git(["rev-parse", "--quiet", "--verify", ref], failure);
  return git(["rev-parse", "--quiet", "--verify", `${object}^{commit}`], failure);
}

/** Writes a commit's files into a folder. It uses an index of its own, so the repository stays as it is. */
function checkOut(repository: string, commit: string, folder: string, index: string): Checkout {
  const failure = `The files of ${quote(commit)} cannot be read in ${quote(repository)}.`;
  const options = { cwd: repository, env: { ...process.env, GIT_INDEX_FILE: index } };
  const settings = ["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false"];
  rmSync(index, { force: true });
  git([...settings, "read-tree", commit], failure, options);
  git([...settings, "checkout-index", "--all", `--prefix=${folder}/`], failure, options);
  const list = (flags: string[]): string[] =>
    git([...settings, "ls-files", "-z", ...flags], failure, options)
      .split("\0")
      .filter(Boolean);
  const entries = list(["--stage"]).map((line) => {
    const [mode, object = ""] = line.split(" ");
    return { mode, object, path: resolve(repository, line.slice(line.indexOf("\t") + 1)) };
  });
  return {
    links: entries.filter(({ mode }) => mode === LINK_MODE).map(({ path }) => path),
    submodules: entries
      .filter(({ mode, path }) => mode === SUBMODULE_MODE && existsSync(join(path, ".git")))
      .map(({ path, object }) => ({ path, commit: object })),
    ignored: list(["--others", "--ignored", "--exclude-standard", "--directory"]).map((path) =>
      resolve(repository, path),
    ),
  };
}

/** Gives where a path is as of the commit: in the copy if it belongs to the work tree, and else where it is. */
export type InCopy = (path: string) => string;

/** Runs `work` on a temporary copy of the repository as of `ref`. */
export async function atRef<T>(ref: string, projectFolder: string, work: (inCopy: InCopy) => Promise<T>): Promise<T> {
  const top = resolve(
    git(["rev-parse", "--show-toplevel"], `git:${ref} needs a git repository, and this folder is in none.`),
  );
  const commit = commitOf(ref);
  const temporary = realpathSync(mkdtempSync(join(tmpdir(), "promptpack-")));
  try {
    const copy = new WorkTreeCopy(top, join(temporary, "tree"), (...what) =>
      checkOut(...what, join(temporary, "index")),
    );
    copy.fill(commit);
    mkdirSync(copy.locate("."), { recursive: true });
    copy.linkPackages(resolve(projectFolder));
    return await work((path) => copy.locate(path));
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}
