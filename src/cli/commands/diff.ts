import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { CompileError, type CompileOptions, type CompileResult, compile, diffPacks } from "../../compiler/index.js";
import { type Bump, isError, isRaisedEnough, leastVersion } from "../../compiler/service.js";
import type { Pack } from "../../format/index.js";
import { listed, quote } from "../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import { diffMarkdown, diffText } from "../diff-report.js";
import type { BuildFlags, JsonFlag } from "../flags.js";
import { atRef, type InCopy } from "../git.js";
import { print, printDiagnostics, printJson } from "../output.js";
import { compileOptions } from "../project.js";
import { readTypedPack } from "../typed-pack.js";

interface Flags extends BuildFlags, JsonFlag {
  format?: "text" | "markdown" | "json";
  check?: boolean;
}

/** A commit from before the project has no packs, and that is no fault. */
async function compileCopy(
  options: CompileOptions,
  config: string | undefined,
  inCopy: InCopy,
): Promise<CompileResult> {
  const none = { packs: [], diagnostics: [] };
  if (config && !existsSync(inCopy(config))) return none;
  const result = await compile({ ...options, cwd: inCopy("."), config: config && inCopy(config) });
  return result.diagnostics.every(({ code }) => code === "project-empty") ? { ...result, diagnostics: [] } : result;
}

/** A pack's file, `git:REF`, or the project as it stands. Its warnings are for `check` to report. */
async function packsOf(side: string | undefined, flags: Flags): Promise<Pack[]> {
  if (side !== undefined && /^[^.:]{2,}$/.test(side) && !existsSync(side))
    throw new CommandError(`There is no file ${quote(side)}.`, `For a branch, a tag or a commit, write git:${side}.`);
  if (side !== undefined && !side.startsWith("git:")) return [await readTypedPack(side)];
  const options = compileOptions(flags);
  const { packs, diagnostics } = await (side === undefined
    ? compile(options)
    : atRef(side.slice("git:".length), dirname(flags.config ?? "."), (inCopy) =>
        compileCopy(options, flags.config, inCopy),
      ));
  if (!diagnostics.some(isError)) return packs;
  if (side === undefined) throw new CompileError(diagnostics);
  printDiagnostics(diagnostics.filter(isError));
  throw new CommandError(`The project does not build as of ${quote(side)}.`);
}

const emptied = (pack: Pack): Pack => ({ ...pack, prompts: {}, tools: undefined });

function pairOf(olds: Pack[], news: Pack[]): [Pack, Pack] {
  const pairs = olds.flatMap((old) => news.map((next): [Pack, Pack] => [old, next]));
  const [pair, other] = pairs.length === 1 ? pairs : pairs.filter(([old, next]) => old.id === next.id);
  if (pair && !other) return pair;
  const ids = listed([...new Set([...olds, ...news].map(({ id }) => id))]);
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

export async function run(flags: Flags, sides: string[]): Promise<ExitCode> {
  if (sides.length > 2) throw new UsageError(`diff compares two sides, but it got ${sides.length}.`);
  const [olds, news] = [await packsOf(sides[0], flags), await packsOf(sides[1], flags)];
  if (olds.length + news.length === 0) throw new CommandError("Neither side has a project.");
  const [old, next] = pairOf(olds.length > 0 ? olds : news.map(emptied), news.length > 0 ? news : olds.map(emptied));
  const diff = diffPacks(old, next);
  if (flags.json || flags.format === "json") printJson(diff);
  else print((flags.format === "markdown" ? diffMarkdown : diffText)(diff, [old.version, next.version]));
  if (flags.check && olds.length > 0) checkVersion(old.version, next.version, diff.bump);
  return EXIT.ok;
}
