import { open } from "node:fs/promises";
import type { Readable } from "node:stream";
import type { ExportRecord, HubApi, ImportResult } from "../../../client/api.js";
import { linesIn } from "../../../client/lines.js";
import { own } from "../../../runtime/values.js";
import { plural, quote } from "../../../support/wording.js";
import { CommandError, EXIT, type ExitCode, UsageError } from "../../command.js";
import { withHub } from "../../hub/connection.js";
import type { HubFlags } from "../../hub/flags.js";
import { readPromptdbVersions } from "../../hub/promptdb.js";
import { printResult } from "../../hub/report.js";
import { nameOf, unreadableInput } from "../../input.js";
import { printProblem } from "../../output.js";

type Flags = HubFlags & { fromPromptdb?: string };

/** Far below a hub's limit of 10 MB for a request. */
const PAGE = { bytes: 2_000_000, items: 200 };
/** The request that closes a large asset waits until the hub has joined its parts. */
const REQUEST_MS = 300_000;

async function* pagesOf<T>(items: AsyncIterable<T> | Iterable<T>): AsyncGenerator<T[]> {
  let page: T[] = [];
  let bytes = 0;
  try {
    for await (const item of items) {
      const size = Buffer.byteLength(JSON.stringify(item));
      if (page.length === PAGE.items || (page.length > 0 && bytes + size > PAGE.bytes)) {
        yield page;
        [page, bytes] = [[], 0];
      }
      page.push(item);
      bytes += size;
    }
  } catch (error) {
    // What a damaged backup still holds may be all that is left.
    if (page.length > 0) yield page;
    throw error;
  }
  if (page.length > 0) yield page;
}

function recordOf(line: string, number: number, path: string): ExportRecord {
  let record: unknown;
  let problem = "no record of an export";
  try {
    record = JSON.parse(line);
  } catch {
    problem = "not JSON, or was cut off";
  }
  if (typeof own(record, "type") === "string") return record as ExportRecord;
  throw new CommandError(
    `Line ${number} of ${quote(nameOf(path))} is ${problem}.`,
    "An import may be run again: it skips what the hub has. For promptdb's list, use --from-promptdb.",
  );
}

async function* recordsIn(input: Readable, path: string): AsyncGenerator<ExportRecord> {
  let number = 0;
  try {
    // Not readline, which would read a thousand lines ahead, of 4 MB each.
    for await (const line of linesIn(input)) {
      number++;
      if (line.trim()) yield recordOf(line.trim(), number, path);
    }
  } catch (error) {
    throw error instanceof CommandError ? error : unreadableInput(path, error);
  }
}

/** Passes an export's records on, and throws at their end unless its closing count says that all were there. */
async function* counted(records: AsyncIterable<ExportRecord>, path: string): AsyncGenerator<ExportRecord> {
  let found = 0;
  let expected: number | undefined;
  let isClosed = false;
  for await (const record of records) {
    isClosed = record.type === "end";
    if (isClosed) expected = (expected ?? 0) + Number(record.records);
    else if (record.type !== "format") found++;
    if (record.type === "lost") printProblem("warning", `${record.item} is not in this export: ${record.reason}.`);
    yield record;
  }
  if (isClosed && found === expected) return;
  const problem = isClosed
    ? `has ${plural(found, "record")}, but its last line counts ${expected}`
    : `was cut off: it ends after ${plural(found, "record")}, without the count that closes an export`;
  throw new CommandError(
    `${quote(nameOf(path))} ${problem}.`,
    "Only those were imported. Import a whole export, which skips what the hub has.",
  );
}

async function copy<T>(
  flags: Flags,
  items: AsyncIterable<T> | Iterable<T>,
  send: (hub: HubApi, page: T[]) => Promise<ImportResult>,
): Promise<ExitCode> {
  const total: ImportResult = { imported: 0, skipped: 0, failed: [] };
  const work = async (hub: HubApi): Promise<void> => {
    for await (const page of pagesOf(items)) {
      const { imported, skipped, failed } = await send(hub, page);
      total.imported += imported;
      total.skipped += skipped;
      total.failed.push(...failed);
      if (!flags.json) for (const { item, reason } of failed) printProblem("error", `${item}: ${reason}`);
    }
  };
  await withHub(flags, work, { creates: true, namesDefault: true, timeoutMs: REQUEST_MS });
  printResult(
    flags,
    total,
    `${total.imported} imported, ${total.skipped} there already, ${total.failed.length} failed.`,
  );
  return total.failed.length > 0 ? EXIT.failed : EXIT.ok;
}

export async function run(flags: Flags, path?: string): Promise<ExitCode> {
  if (flags.fromPromptdb !== undefined && path === undefined)
    return copy(flags, await readPromptdbVersions(flags.fromPromptdb), (hub, page) => hub.importPromptdb(page));
  if (flags.fromPromptdb !== undefined || path === undefined)
    throw new UsageError("import takes either an export's file or --from-promptdb.");
  const file =
    path === "-"
      ? undefined
      : await open(path).catch((error: unknown) => {
          throw unreadableInput(path, error);
        });
  return copy(flags, counted(recordsIn(file?.createReadStream() ?? process.stdin, path), path), (hub, page) =>
    hub.importRecords(page),
  );
}
