import { createWriteStream, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { HubApi, ImportResult } from "../../../client/api.js";
import { errorCode } from "../../../support/files.js";
import { plural } from "../../../support/wording.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { printResult } from "../../hub/report.js";
import { printProblem } from "../../output.js";
import { checkReplaceable, isStandardOutput, shown, writing } from "../../write.js";

interface Summary {
  records: number;
  /** What the export could not hold. */
  lost: ImportResult["failed"];
}

async function* linesOf(hub: HubApi, summary: Summary): AsyncGenerator<string> {
  for await (const record of await hub.streamRecords()) {
    if (record.type === "end") summary.records = Number(record.records);
    if (record.type === "lost") {
      summary.lost.push({ item: `${record.item}`, reason: `${record.reason}` });
      printProblem("warning", `${record.item} is not in the export: ${record.reason}.`);
    }
    yield `${JSON.stringify(record)}\n`;
  }
}

/** A failed export leaves the last good one in place. Only its owner may read it, as it holds every private prompt. */
async function save(lines: AsyncIterable<string>, path: string): Promise<void> {
  const stats = writing(path, () => statSync(path, { throwIfNoEntry: false }));
  // A rename would replace a pipe or a device itself.
  if (stats && !stats.isFile() && !stats.isDirectory()) return pipeline(lines, createWriteStream(path));
  const target = stats ? realpathSync(path) : path;
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  writing(path, () => mkdirSync(dirname(target), { recursive: true }));
  try {
    await pipeline(lines, createWriteStream(temporary, { mode: 0o600, flush: true }));
    writing(path, () => renameSync(temporary, target));
  } finally {
    rmSync(temporary, { force: true });
  }
}

export const run = (flags: HubFlags, path = "-"): Promise<ExitCode> =>
  runOnHub(flags, async (hub) => {
    const summary: Summary = { records: 0, lost: [] };
    if (isStandardOutput(path)) {
      return pipeline(linesOf(hub, summary), process.stdout, { end: false }).catch((error: unknown) => {
        if (errorCode(error) !== "EPIPE") throw error;
      });
    }
    checkReplaceable(path, "export of a hub", (text) => text.startsWith('{"type":"format",'));
    await save(linesOf(hub, summary), path);
    const { records, lost } = summary;
    const result = { file: shown(path), records, ...(lost.length > 0 && { lost }) };
    printResult(flags, result, `Wrote ${shown(path)} (${plural(records, "record")})`);
  });
