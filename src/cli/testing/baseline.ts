import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { CompileError } from "../../compiler/index.js";
import { buildWorkspace, dialects, type Workspace } from "../../compiler/service.js";
import type { Recordings } from "../../evaluate/tests/recordings.js";
import type { TestCase } from "../../evaluate/tests/types.js";
import type { Pack } from "../../format/index.js";
import { verifyIntegrity } from "../../runtime/integrity.js";
import { Registry } from "../../runtime/registry.js";
import { listed, quote } from "../../support/wording.js";
import { CommandError } from "../command.js";
import type { ProjectFlags } from "../flags.js";
import { atRef } from "../git.js";
import { buildInCopy } from "../git-project.js";
import type { HubFlags } from "../hub/flags.js";
import { readRecordings } from "../recordings-file.js";
import { readTypedPack } from "../typed-pack.js";

/** The version that a run is compared with. */
export interface Baseline {
  packs: Pack[];
  /** Those that were committed with it. */
  recordings?: Recordings;
  /** It is one prompt, so the prompts that it lacks are not new. */
  isOnePrompt?: boolean;
}

type Flags = ProjectFlags & HubFlags;

/** A warning in an old revision is no reason to refuse a comparison. */
function packsOf(workspace: Workspace): Pack[] {
  const plans = workspace.packs.map((plan) => ({ ...plan, config: { ...plan.config, strict: false } }));
  const { packs, diagnostics } = buildWorkspace({ ...workspace, packs: plans });
  if (packs.length === 0) throw new CompileError(diagnostics);
  return packs;
}

function fromGit(name: string, { config, id, env, from }: Flags, recordingsPath: string): Promise<Baseline> {
  return atRef(name.slice("git:".length), dirname(config ?? "."), async (inCopy) => ({
    packs: (await buildInCopy(name, { config, id, env, from }, inCopy, packsOf)) ?? [],
    recordings: await readRecordings(inCopy(recordingsPath)).catch((error: unknown) => {
      if (!(error instanceof Error) || !("hint" in error || "code" in error)) throw error;
      throw new CommandError(`The recordings cannot be read as of ${quote(name)}. ${error.message}`);
    }),
  }));
}

async function fromHub(name: string, flags: Flags): Promise<Baseline> {
  const { withPulled } = await import("../hub/pulling.js");
  const { version, pack } = await withPulled(flags, name, async (pulled) => pulled).catch((error: unknown) => {
    // A branch such as origin/main looks like a reference.
    if (!(error instanceof CommandError) || name.includes(":")) throw error;
    throw new CommandError(error.message, `${error.hint ?? ""} For a branch, write git:${name}.`.trim());
  });
  await verifyIntegrity(pack, version.kind === "pack" ? version.hash : true, name);
  return { packs: [pack], isOnePrompt: version.kind !== "pack" };
}

/** `name` is `git:REF`, a pack's file, or a hub's reference. */
export async function loadBaseline(name: string, flags: Flags, recordingsPath: string): Promise<Baseline> {
  if (name.startsWith("git:")) return fromGit(name, flags, recordingsPath);
  if (name === "-" || existsSync(name) || /\.json$/i.test(name)) return { packs: [await readTypedPack(name)] };
  if (/^[^./\\].*\//.test(name)) return fromHub(name, flags);
  throw new CommandError(
    `There is no file ${quote(name)}.`,
    `For a branch, a tag or a commit, write git:${name}. A hub's reference is like acme/triage:production.`,
  );
}

/** Finds a case's prompt in the pack of the same id, or else in the only pack that has it. */
export function olderVersions({
  packs,
}: Baseline): (testCase: Pick<TestCase, "registry" | "taskType">) => Registry | undefined {
  const registries = packs.map((pack) => new Registry(pack, { dialects }));
  return ({ registry, taskType }) => {
    const holders = registries.filter(({ pack }) => Object.hasOwn(pack.prompts, taskType));
    const same = holders.find(({ pack }) => pack.id === registry.pack.id);
    if (same || holders.length <= 1) return same ?? holders[0];
    const ids = listed(holders.map(({ pack }) => pack.id));
    throw new CommandError(
      `The old version has ${quote(taskType)} in the packs ${ids}, and none of them is ${quote(registry.pack.id)}.`,
      "Compile the one that you mean, and give its file to --against.",
    );
  };
}
