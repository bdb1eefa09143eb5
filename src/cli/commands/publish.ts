import { isDeepStrictEqual } from "node:util";
import type { Bump, HubApi, PublishInput, PublishResult } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import type { Diagnostic } from "../../compiler/index.js";
import {
  buildWorkspace,
  checkDistinct,
  isConfigFile,
  isError,
  type Location,
  openWorkspace,
  type Publication,
  publisher,
  selectPublications,
  sortedUnique,
  type Workspace,
} from "../../compiler/service.js";
import { normalPath } from "../../support/files.js";
import { listed } from "../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../command.js";
import type { BuildFlags } from "../flags.js";
import { namespaceOf, withHub } from "../hub/connection.js";
import type { HubFlags, ReleaseFlags } from "../hub/flags.js";
import { shortRef } from "../hub/report.js";
import { printDiagnostics, printJson, printLine, printProblem } from "../output.js";
import { compileOptions } from "../project.js";

type Flags = HubFlags & ReleaseFlags & BuildFlags & { namespace?: string; bump?: Bump; pack?: boolean };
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

async function publishAll(hub: HubApi, place: string, batch: Batch, root: string, flags: Flags): Promise<ExitCode> {
  const results: PublishResult[] = [];
  const diagnostics = [...batch.diagnostics];
  const publish = publisher(hub);
  let refusal: string | undefined;
  for (const item of diagnostics.some(isError) ? [] : batch.items) {
    try {
      // The hub's warnings are those of the build here, but without the config's rules.
      const result = await publish(releaseOf(item, flags), item.source);
      results.push(result);
      if (flags.json) continue;
      const { created, version, warnings } = result;
      printLine(`${created ? "created  " : "unchanged"}  ${version.kind.padEnd(8)}  ${shortRef(version)}`);
      for (const warning of warnings) printProblem("warning", warning);
    } catch (error) {
      if (!(error instanceof HubError) || error.code === "hub-unauthorized") throw error;
      diagnostics.push(...(error.diagnostics ?? []).filter(isError).map((one) => inProject(one, item, root)));
      refusal = `${item.input.namespace}/${item.input.name} was not published. ${error.message}`;
      break;
    }
  }
  const ok = refusal === undefined && !diagnostics.some(isError);
  const created = results.filter((result) => result.created).length;
  const tally = `${created} created, ${results.length - created} unchanged`;
  if (flags.json) {
    const published = results.map(({ created, warnings, version: { files: _files, assets: _assets, ...summary } }) => ({
      created,
      ...summary,
      warnings,
    }));
    printJson({ ok, published, error: refusal, diagnostics: sortedUnique(diagnostics) });
  } else {
    printDiagnostics(sortedUnique(diagnostics));
    if (refusal)
      printProblem("error", refusal, created > 0 ? `Before it: ${tally}. Publishing again skips those.` : undefined);
    if (ok) printLine(`${tally}, in ${place}.`);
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
  return withHub(flags, work, { workspace, creates: true });
}
