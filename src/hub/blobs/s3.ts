import { Unavailable } from "../errors.js";
import type { S3Options } from "../options.js";
import { withDeadline } from "../waiting.js";
import type { Blobs } from "./blobs.js";
import { S3Client, S3Refusal, type S3Request, xmlField } from "./s3-client.js";

/** How long a start waits to hear whether the settings are right. */
const START_MS = 2000;
/** S3 copies within itself, and so far faster than it sends. */
const COPY_SPEEDUP = 20;

async function ensureBucket(client: S3Client): Promise<void> {
  // It needs the same right as a HEAD, and unlike that gives the cause of a refusal.
  const query = { "list-type": "2", "max-keys": "1" };
  const { status } = await client.send({ method: "GET", key: "", query, allowed: [404] });
  if (status !== 404) return;
  const { region } = client;
  const body =
    region === "us-east-1"
      ? undefined
      : Buffer.from(
          `<CreateBucketConfiguration><LocationConstraint>${region}</LocationConstraint></CreateBucketConfiguration>`,
        );
  // Another server may create it in the same moment.
  await client.send({ method: "PUT", key: "", body, allowed: [409] });
}

/** Wrong settings stop the start. A server that is down does not, since only assets need it. */
export async function s3Blobs(
  options: S3Options,
  timeoutMs: number,
  onError: (error: unknown) => void,
): Promise<Blobs> {
  const { bucket } = options;
  const client = new S3Client(options, timeoutMs);
  let bucketCheck: Promise<void> | undefined;
  function ready(): Promise<void> {
    bucketCheck ??= ensureBucket(client).catch((error: unknown) => {
      bucketCheck = undefined;
      throw error;
    });
    return bucketCheck;
  }
  const send = (request: S3Request) => ready().then(() => client.send(request));

  await withDeadline(ready(), START_MS, () => new Error("The S3 server has not answered yet.")).catch((error) => {
    if (error instanceof S3Refusal) throw error;
    onError(new Unavailable("The hub starts without its storage. Assets fail until that is back.", error));
  });

  return {
    backend: "s3",
    bucket,
    put: async (key, body) => void (await send({ method: "PUT", key, body })),
    async read(key, start, length) {
      const headers = { range: `bytes=${start}-${start + length - 1}` };
      const { status, body } = await send({ method: "GET", key, headers, bytes: length, allowed: [404, 416] });
      if (status === 404) return undefined;
      if (status === 416) return new Uint8Array();
      return status === 206 ? body : body.subarray(start, start + length);
    },
    remove: async (key) => void (await send({ method: "DELETE", key, allowed: [404] })),
    async *olderThan(folder, time) {
      for (let after = ""; ; ) {
        const query = { "list-type": "2", prefix: `${folder}/`, ...(after && { "start-after": after }) };
        const xml = (await send({ method: "GET", key: "", query })).body.toString();
        const before = after;
        for (const entry of xml.split("<Contents>").slice(1)) {
          after = xmlField(entry, "Key") ?? after;
          if (new Date(xmlField(entry, "LastModified") ?? "") < time) yield after;
        }
        if (xmlField(xml, "IsTruncated") !== "true" || after === before) return;
      }
    },
    // Only a write can tell.
    checkSpace: async () => {},
    close: () => client.close(),
    direct: {
      presign: (method, key) => ready().then(() => client.presign(method, key)),
      async copy(from, key, size) {
        const headers = { "x-amz-copy-source": `/${encodeURIComponent(bucket)}/${from}` };
        // Not every server answers a copy of nothing with a 404.
        if ((await send({ method: "HEAD", key: from, allowed: [404] })).status === 404) return false;
        const { body } = await send({ method: "PUT", key, headers, bytes: size / COPY_SPEEDUP });
        if (body.includes("<CopyObjectResult")) return true;
        throw new Unavailable("The hub's storage failed.", "S3 did not confirm a copy.");
      },
    },
  };
}
