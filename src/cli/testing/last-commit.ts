import { execFile } from "node:child_process";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Pack } from "../../format/index.js";
import { invalid } from "../../hub/errors.js";
import { inPackage } from "../../hub/package-path.js";
import type { CommittedPrompts } from "../../studio/server/models.js";
import type { ProjectFlags } from "../flags.js";
import { olderVersions } from "./baseline.js";

export type CommitOutcome = { packs: Pack[] } | { refusal: string };

/** It is empty where git has no answer, and the build then says why. */
const headCommit = (): Promise<string> =>
  new Promise((resolve) => execFile("git", ["rev-parse", "HEAD"], (error, stdout) => resolve(error ? "" : stdout)));

/** In a thread of its own, because a large repository takes seconds to check out, and the studio must go on answering. */
async function buildHead(flags: ProjectFlags): Promise<CommittedPrompts> {
  const worker = new Worker(inPackage("dist/lib/last-commit-worker.js"), { workerData: flags, execArgv: [] });
  const [outcome] = (await once(worker, "message")) as [CommitOutcome];
  if ("refusal" in outcome) throw invalid(`The last commit cannot be read. ${outcome.refusal}`);
  return olderVersions(outcome);
}

let last: { key: string; prompts: Promise<CommittedPrompts> } | undefined;

/** The version that `test --against git:HEAD` compares with. It is built once for each commit. */
export async function lastCommit(flags: ProjectFlags): Promise<CommittedPrompts> {
  const key = JSON.stringify([await headCommit(), flags]);
  if (last?.key !== key) last = { key, prompts: buildHead(flags) };
  return last.prompts.catch((error: unknown) => {
    // The cause may lie outside the commit, as a package that is not installed does.
    last = undefined;
    throw error;
  });
}
