import { createHash } from "node:crypto";
import { AwsClient } from "aws4fetch";
import { HubError } from "../../client/hub-error.js";
import { messageOf } from "../../runtime/error.js";
import type { S3Options } from "../options.js";
import type { Blobs } from "./blobs.js";

const PRESIGNED_SECONDS = 900;
const DEADLINE_MS = 600_000;

export async function s3Blobs({ endpoint, bucket, region = "us-east-1", ...credentials }: S3Options): Promise<Blobs> {
  const client = new AwsClient({ ...credentials, region, service: "s3", retries: 2 });
  const urlOf = (key: string): string =>
    `${endpoint.replace(/\/+$/, "")}/${encodeURIComponent(bucket)}${key && `/${key}`}`;

  /** Gives undefined for one of the statuses in `absent`. */
  const send = async (key: string, init: RequestInit, absent: number[] = []): Promise<Response | undefined> => {
    const response = await client
      .fetch(urlOf(key), { ...init, signal: AbortSignal.timeout(DEADLINE_MS) })
      .catch((cause: Error) => {
        throw new HubError("hub-unavailable", `The S3 server cannot be reached: ${messageOf(cause.cause ?? cause)}`, {
          cause,
        });
      });
    if (response.ok) return response;
    const code = /<Code>(\w+)</.exec(await response.text())?.[1] ?? "";
    if (absent.includes(response.status)) return undefined;
    throw new HubError(
      "hub-unavailable",
      `The S3 server refused a ${init.method} with ${response.status} ${code}`.trim(),
    );
  };
  const command = async (key: string, init: RequestInit, absent?: number[]): Promise<string | undefined> =>
    (await send(key, init, absent))?.text();

  if ((await command("", { method: "HEAD" }, [404])) === undefined) {
    const body =
      region === "us-east-1"
        ? undefined
        : `<CreateBucketConfiguration><LocationConstraint>${region}</LocationConstraint></CreateBucketConfiguration>`;
    // Another server may create it in the same moment.
    await command("", { method: "PUT", body }, [409]);
  }

  const remove = async (key: string): Promise<void> => void (await command(key, { method: "DELETE" }, [404]));
  return {
    backend: "s3",
    bucket,
    remove,
    put: async (key, data) => void (await command(key, { method: "PUT", body: new Uint8Array(data) })),
    async get(key) {
      const response = await send(key, { method: "GET" }, [404]);
      return response && new Uint8Array(await response.arrayBuffer());
    },
    direct: {
      presign: async (method, key) =>
        (await client.sign(`${urlOf(key)}?X-Amz-Expires=${PRESIGNED_SECONDS}`, { method, aws: { signQuery: true } }))
          .url,
      async adopt(from, to) {
        const headers = { "x-amz-copy-source": `/${encodeURIComponent(bucket)}/${from}` };
        if ((await command(to, { method: "PUT", headers }, [404])) === undefined) return undefined;
        await remove(from);
        const hash = createHash("sha256");
        const reader = (await send(to, { method: "GET" }))?.body?.getReader();
        let size = 0;
        for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
          hash.update(chunk.value);
          size += chunk.value.length;
        }
        return { size, sha256: hash.digest("hex") };
      },
    },
  };
}
