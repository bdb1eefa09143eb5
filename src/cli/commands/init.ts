import { existsSync, lstatSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { CONFIG_FILES } from "../../compiler/service.js";
import { diskFiles, normalPath } from "../../support/files.js";
import { slug } from "../../support/slug.js";
import { listed, quote } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode } from "../command.js";
import type { JsonFlag } from "../flags.js";
import { printJson, printLine } from "../output.js";
import { starterFiles } from "../starter.js";

const SCHEMAS = "node_modules/promptpack/schema";

function installedSchemas(folder: string): string | undefined {
  if (existsSync(join(folder, SCHEMAS))) return join(folder, SCHEMAS);
  return dirname(folder) === folder ? undefined : installedSchemas(dirname(folder));
}

/** Looks at every path first, so that a refusal leaves no half of a project. */
function checkRoom(folder: string, files: string[], isForced: boolean): void {
  const { kindOf } = diskFiles(folder);
  const shown = (path: string): string => normalPath(folder, path);
  const obstacle =
    [".", ...files.map(dirname)].find((path) => kindOf(path) === "file") ??
    files.find((file) => kindOf(file) === "folder");
  if (obstacle !== undefined)
    throw new CommandError(
      `The ${kindOf(obstacle)} ${quote(shown(obstacle))} is in the way.`,
      "Move it, or name another folder.",
    );
  // A config under another name would be hidden by the new one.
  const taken = [...new Set([...files, ...CONFIG_FILES])].filter((file) =>
    lstatSync(join(folder, file), { throwIfNoEntry: false }),
  );
  if (taken.length === 0 || isForced) return;
  throw new CommandError(
    `${listed(taken.map(shown))} already ${taken.length === 1 ? "exists" : "exist"}, so nothing was written.`,
    "Name another folder, or pass --force to overwrite.",
  );
}

export function run({ force = false, json }: JsonFlag & { force?: boolean }, folder = "."): ExitCode {
  const root = resolve(folder);
  const id = slug(basename(root), "pack");
  const schemas = normalPath(relative(join(root, "prompts"), installedSchemas(root) ?? join(root, SCHEMAS)));
  const contents = starterFiles(id, schemas);
  checkRoom(folder, Object.keys(contents), force);
  for (const [file, text] of Object.entries(contents)) writeAtomically(join(root, file), text);
  const files = Object.keys(contents).map((file) => normalPath(folder, file));
  if (json) printJson({ id, files });
  else {
    for (const file of files) printLine(`Wrote ${file}`);
    const where = root === resolve(".") ? "" : ` in ${normalPath(folder)}`;
    printLine(`Next, run "promptpack compile" or "promptpack render support"${where}.`);
  }
  return EXIT.ok;
}
