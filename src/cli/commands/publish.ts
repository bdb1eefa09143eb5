import { isDeepStrictEqual } from "node:util";
import type { Bump, HubApi, PublishInput, PublishResult } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import type { Diagnostic } from "../../compiler/index.js";
import {
  buildWorkspace,
  checkDistinct,
  isConfigFile,
  isError,
  itemOf,
  type Location,
  openWorkspace,
  type Publication,
  publishTogether,
  selectPublications,
  sortedUnique,
  type Workspace,
} from "../../compiler/service.js";
import { normalPath } from "../../support/files.js";
import { listed } from "../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import { diffText } from "../diff-report.js";
import type { BuildFlags } from "../flags.js";
import { namespaceOf, withHub } from "../hub/connection.js";
import type { HubFlags, ReleaseFlags } from "../hub/flags.js";
import { printRisks, shortRef } from "../hub/report.js";
import { print, printDiagnostics, printJson, printLine, printProblem } from "../output.js";
import { compileOptions } from "../project.js";

/** One request compiles the whole project. */
const TIMEOUT_MS = 600_000;

type Flags = HubFlags &
  ReleaseFlags &
  BuildFlags & { namespace?: string; bump?: Bump; pack?: boolean; dryRun?: boolean };
type Item = Partial<Omit<Publication, "input">> & { input: PublishInput };

interface Batch {
  items: Item[];
  diagnostics: Diagnostic[];
}

function packsOf(workspace: Workspace, flags: Flags): Batch {
  const { builds, diagnostics } = buildWorkspace(workspace);
  const items = builds.map(
    ({ plan, pack }): Item => ({
      input: { namespace: namespaceOf(flags, plan), name: plan.config.id, kind: "pack", pack },
    }),
  );
  return { items, diagnostics };
}

async function sourcesOf(hub: HubApi, workspace: Workspace, flags: Flags, paths: string[]): Promise<Batch> {
  const items: Publication[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const plan of workspace.packs) {
    const { publications, diagnostics: found } = await selectPublications(hub, {
      workspace,
      plan,
      namespace: namespaceOf(flags, plan),
      paths,
    });
    const own = publications.map((one) => ({ ...one, input: { ...one.input, uses: plan.config.hub?.uses } }));
    // Packs may share sources.
    items.push(...own.filter(({ input }) => !items.some((other) => isDeepStrictEqual(other.input, input))));
    diagnostics.push(...found);
  }
  checkDistinct(items);
  if (items.length === 0 && !diagnostics.some(isError))
    throw new CommandError(
      `There is no prompt or fragment in ${listed(paths)}.`,
      "A tool is published with the prompts that allow it.",
    );
  return { items, diagnostics };
}

const releaseOf = ({ input, olderVersion }: Item, { bump, alias, author, changelog }: Flags): PublishInput => ({
  ...input,
  bump,
  author,
  changelog,
  alias: olderVersion === undefined ? alias : undefined,
});

/** The hub knows a file by its key, and counts lines from the start of the part that it was sent. */
function inProject(diagnostic: Diagnostic, { origins }: Item, root: string): Diagnostic {
  const moved = <T extends Partial<Location>>(place: T): T => {
    const origin = origins?.get(place.file ?? "");
    if (origin?.linesAbove === undefined || place.line === undefined) return place;
    return { ...place, file: normalPath(root, origin.file), line: place.line + origin.linesAbove };
  };
  return { ...moved(diagnostic), notes: diagnostic.notes.map(moved) };
}

function printOutcome(result: PublishResult, { dryRun }: Flags): void {
  const { created, version, diff } = result;
  const status = !created ? "unchanged" : dryRun ? "new" : "created";
  printLine(`${status.padEnd(9)}  ${version.kind.padEnd(8)}  ${shortRef(version)}`);
  if (diff) print(`${diffText(diff, [diff.from.version, diff.to.version]).replace(/^(?=.)/gm, "    ")}\n`);
  // The diff above is the alias's too, unless the alias was at an earlier version.
  printRisks(diff && diff.from.id === result.aliasDiff?.from.id ? { warnings: result.warnings } : result);
}

async function publishAll(hub: HubApi, place: string, batch: Batch, root: string, flags: Flags): Promise<ExitCode> {
  const { dryRun } = flags;
  const diagnostics = [...batch.diagnostics];
  let results: PublishResult[] = [];
  let refusal: string | undefined;
  try {
    const items = batch.items.map((item) => itemOf(releaseOf(item, flags), item.source));
    // The hub's diagnostics are those of the build here, but without the config's rules.
    if (!diagnostics.some(isError)) results = await publishTogether(hub, items, { dryRun });
  } catch (error) {
    if (!(error instanceof HubError) || error.code === "hub-unauthorized") throw error;
    const item = error.item === undefined ? undefined : batch.items[error.item];
    if (item) diagnostics.push(...(error.diagnostics ?? []).filter(isError).map((one) => inProject(one, item, root)));
    refusal = item ? `${item.input.namespace}/${item.input.name} was not published. ${error.message}` : error.message;
  }
  const ok = refusal === undefined && !diagnostics.some(isError);
  const created = results.filter((result) => result.created).length;
  const tally = `${created} ${dryRun ? "new" : "created"}, ${results.length - created} unchanged`;
  if (flags.json) {
    const published = results.map(({ version: { files: _files, assets: _assets, ...summary }, ...result }) => ({
      created: result.created,
      ...summary,
      warnings: result.warnings,
      diff: result.diff,
      aliasDiff: result.aliasDiff,
    }));
    printJson({ ok, dryRun, published, error: refusal, diagnostics: sortedUnique(diagnostics) });
  } else {
    for (const result of results) printOutcome(result, flags);
    printDiagnostics(sortedUnique(diagnostics));
    if (refusal)
      printProblem(
        "error",
        refusal,
        batch.items.length > 1 ? "A project is published whole or not at all." : undefined,
      );
    if (ok) printLine(`${tally}, in ${place}.${dryRun ? " This was a dry run, so nothing was published." : ""}`);
  }
  return ok ? EXIT.ok : EXIT.failed;
}

export async function run(flags: Flags, given: string[]): Promise<ExitCode> {
  if (!flags.pack && (flags.env !== undefined || flags.var))
    throw new UsageError("--env and --var go with --pack.", "Sources are published for every environment.");
  const config = flags.config ?? given.find(isConfigFile);
  const paths = given.filter((path) => path !== config);
  const workspace = await openWorkspace(compileOptions({ ...flags, config }, flags.pack ? paths : []));
  for (const plan of workspace.packs) namespaceOf(flags, plan);
  const work = async (hub: HubApi, place: string): Promise<ExitCode> => {
    const batch = flags.pack ? packsOf(workspace, flags) : await sourcesOf(hub, workspace, flags, paths);
    return publishAll(hub, place, batch, workspace.rootFromCwd, flags);
  };
  return withHub(flags, work, { workspace, creates: true, isTrial: flags.dryRun, timeoutMs: TIMEOUT_MS });
}
