import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { diffPacks } from "../../compiler/index.js";
import {
  type Bump,
  diffEnvironments,
  finishedSide,
  isRaisedEnough,
  leastVersion,
  openWorkspace,
  type PackSide,
  projectSides,
} from "../../compiler/service.js";
import { listed, quote } from "../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import { diffMarkdown, diffText } from "../diff-report.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { atRef, type InCopy } from "../git.js";
import { buildInCopy, refuseCommit } from "../git-project.js";
import { print, printJson } from "../output.js";
import { compileOptions } from "../project.js";
import { readTypedPack } from "../typed-pack.js";

interface Flags extends BuildFlags, JsonFlag {
  format?: "text" | "markdown" | "json";
  check?: boolean;
}

async function sidesInCopy(name: string, flags: Flags, inCopy: InCopy): Promise<PackSide[]> {
  const explained = (side: PackSide): PackSide => ({
    ...side,
    packIn(env) {
      try {
        return side.packIn(env);
      } catch (error) {
        return refuseCommit(name, error);
      }
    },
  });
  return (await buildInCopy(name, flags, inCopy, projectSides))?.map(explained) ?? [];
}

/**
 * Runs `work` on the packs of a file, of `git:REF`, or of the project as it stands. A commit's files last only that
 * long. A project's warnings are for `check` to report.
 */
async function withPacks<T>(
  name: string | undefined,
  flags: Flags,
  work: (sides: PackSide[]) => T,
): Promise<Awaited<T>> {
  if (name === undefined) return await work(projectSides(await openWorkspace(compileOptions(flags))));
  if (/^[^.:]{2,}$/.test(name) && !existsSync(name))
    throw new CommandError(`There is no file ${quote(name)}.`, `For a branch, a tag or a commit, write git:${name}.`);
  if (!name.startsWith("git:")) return await work([finishedSide(await readTypedPack(name))]);
  return await atRef(name.slice("git:".length), dirname(flags.config ?? "."), async (inCopy) =>
    work(await sidesInCopy(name, flags, inCopy)),
  );
}

const emptied = ({ pack }: PackSide): PackSide => finishedSide({ ...pack, prompts: {}, tools: undefined });

function pairOf(olds: PackSide[], news: PackSide[]): { old: PackSide; next: PackSide } {
  const pairs = olds.flatMap((old) => news.map((next) => ({ old, next })));
  const [pair, other] = pairs.length === 1 ? pairs : pairs.filter(({ old, next }) => old.pack.id === next.pack.id);
  if (pair && !other) return pair;
  const ids = listed([...new Set([...olds, ...news].map(({ pack }) => pack.id))]);
  throw new UsageError("The project has several packs.", `Choose one with --id: ${ids}.`);
}

function checkVersion(old: string, next: string, bump: Bump): void {
  if (isRaisedEnough(old, next, bump)) return;
  const least = leastVersion(old, bump);
  if (least === undefined) throw new CommandError(`The old version, ${quote(old)}, is no semantic version.`);
  throw new CommandError(
    bump === "none" ? `The version fell from ${old} to ${next}.` : `A ${bump} change needs more than version ${next}.`,
    `Set the pack's version to ${least} or higher.`,
  );
}

function compare(olds: PackSide[], news: PackSide[], flags: Flags): ExitCode {
  if (olds.length + news.length === 0) throw new CommandError("Neither side has a project.");
  const { old, next } = pairOf(olds.length > 0 ? olds : news.map(emptied), news.length > 0 ? news : olds.map(emptied));
  const diff = diffEnvironments(old, next, diffPacks);
  if (flags.json || flags.format === "json") printJson(diff);
  else print((flags.format === "markdown" ? diffMarkdown : diffText)(diff, [old.pack.version, next.pack.version]));
  if (flags.check && olds.length > 0) checkVersion(old.pack.version, next.pack.version, diff.bump);
  return EXIT.ok;
}

export async function run(flags: Flags, names: string[]): Promise<ExitCode> {
  if (names.length > 2) throw new UsageError(`diff compares two sides, but it got ${names.length}.`);
  const [oldName, newName] = names;
  return withPacks(oldName, flags, (olds) => withPacks(newName, flags, (news) => compare(olds, news, flags)));
}
