import type { ExportRecord } from "./api.js";

/*
 * What is too large for one request travels as records of the type "part", each with some of its bytes. The record that
 * follows them has their `id`, and says how many `parts` there were: an asset's row, or "joined" for a record's own JSON.
 */

/** As base64, a part is 4 MB. */
export const PART_BYTES = 3_000_000;

export const partRecord = (id: string, index: number, data: string): ExportRecord => ({
  type: "part",
  id,
  index,
  data,
});

function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += 8192)
    binary += String.fromCharCode(...bytes.subarray(start, start + 8192));
  return btoa(binary);
}

/** Records that each fit a request, and that a hub reads as the one given. */
export function* inParts(json: Uint8Array): Generator<ExportRecord> {
  const id = crypto.randomUUID();
  const parts = Math.ceil(json.length / PART_BYTES);
  for (let index = 0; index < parts; index++)
    yield partRecord(id, index, toBase64(json.subarray(index * PART_BYTES, (index + 1) * PART_BYTES)));
  yield { type: "joined", id, parts };
}
