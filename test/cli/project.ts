import { spawnSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { tempProject, writeFiles } from "../support/project.js";

export const BIN = resolve("dist/lib/cli.js");

/** A folder named "demo" with these files, in which the built bin runs. */
export function project(files = {}) {
  const cwd = realpathSync(tempProject(files, "demo"));
  const write = (path, content) => writeFiles(cwd, { [path]: content });
  const exec = (program, args, { env, input } = {}) => {
    const clean = { ...process.env, SOURCE_DATE_EPOCH: "", GITHUB_WORKSPACE: "", NO_COLOR: "", TERM: "xterm", ...env };
    const options = { cwd, env: clean, input, encoding: "utf8", maxBuffer: 1e8, timeout: 55_000 } as const;
    const { status, stdout, stderr } = spawnSync(program, args, options);
    return { status, stdout, stderr };
  };
  const run = (args, options?) =>
    exec(process.execPath, [BIN, ...(Array.isArray(args) ? args : args.split(" "))], options);
  return { cwd, write, exec, run, read: (path) => readFileSync(join(cwd, path), "utf8") };
}

export const isInstalled = (program) => !spawnSync(program, ["--version"]).error;
