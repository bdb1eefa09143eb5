import { existsSync, lstatSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { CONFIG_FILES } from "../../compiler/service.js";
import { diskFiles, normalPath } from "../../support/files.js";
import { slug } from "../../support/slug.js";
import { listed, plural, quote } from "../../support/wording.js";
import { writeAtomically } from "../../support/write.js";
import { CommandError, EXIT, type ExitCode } from "../command.js";
import type { JsonFlag } from "../flags.js";
import { type Found, findExistingPrompts } from "../init/existing-prompts.js";
import { readApp, type Setup } from "../init/framework.js";
import { nextSteps } from "../init/next-steps.js";
import { configText, type StarterConfig, starterFiles, TOOL } from "../init/starter.js";
import { printJson, printLine } from "../output.js";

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

/** A folder that nothing else uses, beside the app's code. */
function moduleFolder(root: string): string {
  const parent = existsSync(join(root, "src")) ? "src" : "lib";
  const isFree = (folder: string): boolean => !existsSync(join(root, folder));
  return isFree(`${parent}/prompts`) ? `${parent}/prompts` : `${parent}/compiled-prompts`;
}

/** An app's own `tools/` may hold scripts and their settings, which are no tools for a model. */
function starterSources(root: string): Pick<StarterConfig, "include"> {
  const hasOthers = diskFiles(root)
    .list("tools")
    .some((file) => file !== TOOL);
  return { include: ["prompts", "fragments", hasOthers ? TOOL : "tools"] };
}

/** The names of Prompty's and GitHub's files show their format. A `.prompt` file could be ours, and text shows nothing. */
function existingSources(found: Found[]): Pick<StarterConfig, "include" | "formats"> {
  const unclear = found.filter(({ format }) => format === "dotprompt" || format === "text");
  return {
    include: found.flatMap(({ patterns }) => patterns),
    formats: Object.fromEntries(
      unclear.flatMap(({ format, patterns }) => patterns.map((pattern) => [pattern, format])),
    ),
  };
}

function printSteps(steps: Setup[], where: string): void {
  printLine("");
  printLine(`Next${where}:`);
  for (const [index, { action, lines }] of steps.entries()) {
    printLine(`${index + 1}. ${action}`);
    for (const line of lines) printLine(`     ${line}`);
  }
}

export function run({ force = false, json }: JsonFlag & { force?: boolean }, folder = "."): ExitCode {
  const root = resolve(folder);
  const exists = diskFiles(root).kindOf(".") === "folder";
  const app = exists ? readApp(root) : undefined;
  const found = exists ? findExistingPrompts(root, app !== undefined) : [];
  const isStarter = found.length === 0;
  const config: StarterConfig = {
    id: slug(basename(root), "pack"),
    ...(isStarter ? starterSources(root) : existingSources(found)),
    module: app?.framework && moduleFolder(root),
  };
  const installed = installedSchemas(root);
  const schemas = normalPath(relative(join(root, "tools"), installed ?? join(root, SCHEMAS)));
  const contents = { "promptpack.config.ts": configText(config), ...(isStarter && starterFiles(config, schemas)) };
  checkRoom(folder, Object.keys(contents), force);
  for (const [file, text] of Object.entries(contents)) writeAtomically(join(root, file), text);

  const files = Object.keys(contents).map((file) => normalPath(folder, file));
  const steps = nextSteps({ root, app, config, isStarter, isInstalled: installed !== undefined });
  if (json) printJson({ id: config.id, files, framework: app?.framework?.name, found, steps });
  else {
    for (const { format, count, patterns } of found)
      printLine(
        `Found ${plural(count, `${format === "promptpack" ? "prompt" : format} file`)}: ${patterns.join(", ")}`,
      );
    for (const file of files) printLine(`Wrote ${file}`);
    printSteps(steps, root === resolve(".") ? "" : `, in ${normalPath(folder)}`);
  }
  return EXIT.ok;
}
