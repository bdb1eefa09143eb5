import { parseJson } from "../runtime/objects.js";
import { own } from "../runtime/values.js";
import type { ExportRecord, ImportResult, Page } from "./api.js";
import { MAX_BODY_BYTES } from "./endpoints.js";
import { HubError } from "./hub-error.js";
import { inParts } from "./parts.js";
import type { Transport } from "./transport.js";

/** Leaves room for what stands around the records. */
const MOST_BYTES = MAX_BODY_BYTES - 1000;

/** The records in their order, in lists that each fit a request. */
function* batchesOf(records: ExportRecord[]): Generator<ExportRecord[]> {
  let batch: ExportRecord[] = [];
  let bytes = 0;
  for (const record of records) {
    const json = new TextEncoder().encode(JSON.stringify(record));
    if (batch.length > 0 && bytes + json.length > MOST_BYTES) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    if (json.length > MOST_BYTES) for (const part of inParts(json)) yield [part];
    else {
      batch.push(record);
      bytes += json.length + 1;
    }
  }
  if (batch.length > 0) yield batch;
}

/** Takes as many requests as the records need. */
export async function importRecords(transport: Transport, records: ExportRecord[]): Promise<ImportResult> {
  const send = (batch: ExportRecord[]): Promise<ImportResult> =>
    transport.call("importRecords", {}, { records: batch });
  try {
    return await send(records);
  } catch (error) {
    if (own(error, "code") !== "hub-too-large" || !Array.isArray(records)) throw error;
  }
  const total: ImportResult = { imported: 0, skipped: 0, failed: [] };
  for (const batch of batchesOf(records)) {
    const { imported, skipped, failed } = await send(batch);
    total.imported += imported;
    total.skipped += skipped;
    total.failed.push(...failed);
  }
  return total;
}

async function* inPages(transport: Transport): AsyncGenerator<ExportRecord> {
  let cursor: string | undefined;
  do {
    const page: Page<ExportRecord> = await transport.call("exportRecords", { cursor });
    yield* page.items;
    cursor = page.next;
  } while (cursor);
}

async function* untilEnd(lines: AsyncIterable<string>): AsyncGenerator<ExportRecord> {
  let isWhole = false;
  for await (const line of lines) {
    const record = parseJson(line) as ExportRecord | undefined;
    if (!record) break;
    if (record.type === "failed") throw new HubError("hub-unavailable", `The export broke off. ${record.detail}`);
    isWhole = record.type === "end";
    yield record;
  }
  if (!isWhole) throw new HubError("hub-unavailable", "The export broke off before its last record.");
}

export async function streamRecords(transport: Transport): Promise<AsyncIterable<ExportRecord>> {
  const lines = await transport.lines("streamRecords");
  // A hub of an earlier release has only pages.
  return lines ? untilEnd(lines) : inPages(transport);
}
