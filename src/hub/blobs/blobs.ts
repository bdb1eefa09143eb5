/** Bytes that come a piece at a time. If `chunks` throws, nothing is stored. */
export interface Streamed {
  size: number;
  chunks: AsyncIterable<Uint8Array>;
}

/** Where assets' bytes are kept. Keys are made by the hub, never by a caller. Each call has a deadline. */
export interface Blobs {
  backend: "local" | "s3";
  bucket: string;
  put(key: string, data: Uint8Array | Streamed): Promise<void>;
  /** Up to `length` bytes from `start` on: fewer if the blob ends first, and undefined if there is none. */
  read(key: string, start: number, length: number): Promise<Uint8Array | undefined>;
  remove(key: string): Promise<void>;
  /** The keys in a folder that were last written before a time. */
  olderThan(folder: string, time: Date): AsyncIterable<string>;
  /** Throws if the disk is known to be full. */
  checkSpace(): Promise<void>;
  /** Ends the calls under way. */
  close(): void;
  /** Present where callers can reach the storage themselves. */
  direct?: {
    presign(method: "GET" | "PUT", key: string): Promise<string>;
    /** Says whether there was anything to copy. */
    copy(from: string, to: string, size: number): Promise<boolean>;
  };
}

/** Bytes take time to move: at worst, this many in a millisecond. */
const SLOWEST_RATE = 250;

export const deadlineFor = (bytes: number, timeoutMs: number): number => timeoutMs + Math.ceil(bytes / SLOWEST_RATE);

/** A blob in pieces of `length` bytes. The last one is shorter, and may be empty. A blob that is not there has none. */
export async function* piecesOf(blobs: Blobs, key: string, length: number): AsyncGenerator<Uint8Array> {
  for (let start = 0; ; start += length) {
    const piece = await blobs.read(key, start, length);
    if (piece) yield piece;
    if (piece?.length !== length) return;
  }
}
