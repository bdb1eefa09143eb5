import { createWriteStream, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { HubApi } from "../../../client/api.js";
import { errorCode } from "../../../support/files.js";
import { plural } from "../../../support/wording.js";
import type { ExitCode } from "../../command.js";
import { runOnHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { printResult } from "../../hub/report.js";
import { checkReplaceable, isStandardOutput, shown, writing } from "../../write.js";

/** The last record has the count. */
async function* linesOf(hub: HubApi, count: { records: number }): AsyncGenerator<string> {
  let cursor: string | undefined;
  do {
    const { items, next } = await hub.exportRecords({ limit: 100, cursor });
    for (const record of items) yield `${JSON.stringify(record)}\n`;
    count.records = Number(items.at(-1)?.records ?? 0);
    cursor = next;
  } while (cursor);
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
    const count = { records: 0 };
    if (isStandardOutput(path)) {
      return pipeline(linesOf(hub, count), process.stdout, { end: false }).catch((error: unknown) => {
        if (errorCode(error) !== "EPIPE") throw error;
      });
    }
    checkReplaceable(path, "export of a hub", (text) => text.startsWith('{"type":"format",'));
    await save(linesOf(hub, count), path);
    printResult(flags, { file: shown(path), ...count }, `Wrote ${shown(path)} (${plural(count.records, "record")})`);
  });
