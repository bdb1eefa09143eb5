import { setTimeout as delay } from "node:timers/promises";
import { AwsV4Signer } from "aws4fetch";
import { HubError } from "../../client/hub-error.js";
import { messageOf } from "../../runtime/error.js";
import { own } from "../../runtime/values.js";
import { DiskFull, Unavailable } from "../errors.js";
import type { S3Options } from "../options.js";
import { Queue } from "../waiting.js";
import { deadlineFor, type Streamed } from "./blobs.js";

const PRESIGNED_SECONDS = 900;
const ATTEMPTS = 3;
const PAUSE_MS = 100;
/** The most that one chunk of a streamed body holds. */
const CHUNK_BYTES = 4_000_000;

export interface S3Request {
  method: string;
  /** The key, or "" for the bucket. */
  key: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array | Streamed;
  /** How many bytes the server has to read or copy, which earns it more time. */
  bytes?: number;
  /** The statuses, other than 2xx, that are answers. */
  allowed?: number[];
}

export interface S3Answer {
  status: number;
  body: Buffer;
  region: string | null;
}

/** The server answered, and will answer the same until a setting changes. */
export class S3Refusal extends Unavailable {
  constructor(cause: string) {
    super("The hub's storage refused a request.", cause);
  }
}

export const xmlField = (xml: string, name: string): string | undefined =>
  new RegExp(`<${name}>([^<]*)</${name}>`).exec(xml)?.[1];

/** Hosts that name their region, as s3.eu-west-1.amazonaws.com does. */
const REGIONAL_HOST =
  /(?:^|\.)s3(?:-fips)?(?:\.dualstack)?[.-]([a-z]{2}(?:-[a-z]+)+-\d+)\.(?:(?:vpce\.)?amazonaws\.com(?:\.cn)?|wasabisys\.com|backblazeb2\.com)$/;

/** Signs and sends requests to one bucket. */
export class S3Client {
  region: string;
  private readonly queue: Queue;
  private readonly underWay = new Set<AbortController>();
  private isClosed = false;

  constructor(
    private readonly options: S3Options,
    private readonly timeoutMs: number,
  ) {
    const host = URL.canParse(options.endpoint) ? new URL(options.endpoint).hostname : "";
    this.region = options.region ?? REGIONAL_HOST.exec(host)?.[1] ?? "us-east-1";
    this.queue = new Queue({ name: "calls to the storage", slots: 64, mostWaiting: 1000, waitMs: 2 * timeoutMs });
  }

  async presign(method: string, key: string): Promise<string> {
    const { url } = await this.sign({ method, key, query: { "X-Amz-Expires": `${PRESIGNED_SECONDS}` } }, true);
    return url.href;
  }

  async send(request: S3Request): Promise<S3Answer> {
    const { method, body, allowed = [] } = request;
    const canRepeat = !body || body instanceof Uint8Array;
    for (let attempt = 1; ; attempt++) {
      // A streamed body reads other blobs as it goes, so it must not hold a slot that those reads wait for.
      const answer = await (canRepeat ? this.queue.run(() => this.exchange(request)) : this.exchange(request));
      const { status } = answer;
      // A copy sends its 200 before it starts, so it can fail only in the body.
      const isLateFailure = status === 200 && method === "PUT" && answer.body.includes("<Error");
      if ((status < 300 && !isLateFailure) || allowed.includes(status)) return answer;

      const xml = answer.body.toString();
      const code = xmlField(xml, "Code") ?? "";
      const reason = `S3 answered a ${method} with ${status} ${code} ${xmlField(xml, "Message") ?? ""}`.trim();
      if (status === 507 || code === "XMinioStorageFull") throw new DiskFull("storage", reason);
      const isPassing = isLateFailure || status >= 500 || status === 429;
      const region = answer.region ?? xmlField(xml, "Region");
      const isElsewhere = !isPassing && region !== undefined && region !== this.region && /^[\w-]+$/.test(region);
      if (isElsewhere && (this.options.region !== undefined || status === 301))
        throw new S3Refusal(`${reason}. The bucket is in ${region}, so set the region and the endpoint to match.`);
      if (isElsewhere) this.region = region;
      else if (!isPassing) throw new S3Refusal(reason);
      if (!canRepeat || attempt === ATTEMPTS) throw new Unavailable("The hub's storage failed.", reason);
      await delay(Math.random() * PAUSE_MS * attempt);
    }
  }

  close(): void {
    this.isClosed = true;
    for (const call of this.underWay) call.abort(new Error("The hub is closing."));
  }

  private sign({ method, key, query, headers }: S3Request, signQuery = false): ReturnType<AwsV4Signer["sign"]> {
    const { endpoint, bucket, accessKeyId, secretAccessKey, sessionToken } = this.options;
    const path = `${endpoint.replace(/\/+$/, "")}/${encodeURIComponent(bucket)}${key && `/${key}`}`;
    const url = query ? `${path}?${new URLSearchParams(query)}` : path;
    const credentials = { accessKeyId, secretAccessKey, sessionToken, region: this.region, service: "s3" };
    return new AwsV4Signer({ ...credentials, method, url, headers, signQuery }).sign();
  }

  private async exchange(request: S3Request): Promise<S3Answer> {
    if (this.isClosed) throw new Unavailable("The hub is closed.");
    const { method, body: content, bytes = 0 } = request;
    const isStreamed = content !== undefined && !(content instanceof Uint8Array);
    const limitMs = deadlineFor(isStreamed ? CHUNK_BYTES : bytes + (content?.length ?? 0), this.timeoutMs);
    const call = new AbortController();
    const timer = setTimeout(() => call.abort(new Error(`There was no answer within ${limitMs} ms.`)), limitMs);
    this.underWay.add(call);
    async function* watched(chunks: Streamed["chunks"]): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of chunks) {
          timer.refresh();
          yield chunk;
        }
      } catch (error) {
        call.abort(error);
        throw error;
      }
    }
    try {
      const { url, headers } = await this.sign(request);
      if (isStreamed) headers.set("content-length", `${content.size}`);
      // A range must count the stored bytes.
      headers.set("accept-encoding", "identity");
      const body = isStreamed ? watched(content.chunks) : content;
      // With any other setting than "error", fetch keeps a copy of the whole body, in case of a redirect.
      const redirect = isStreamed ? "error" : "manual";
      const init = { method, headers, body, redirect, duplex: "half", signal: call.signal };
      const response = await fetch(url, init as RequestInit);
      const region = response.headers.get("x-amz-bucket-region");
      return { status: response.status, region, body: Buffer.from(await response.arrayBuffer()) };
    } catch (error) {
      const cause = call.signal.reason ?? own(error, "cause") ?? error;
      if (cause instanceof HubError) throw cause;
      throw new Unavailable(
        "The hub's storage does not answer.",
        `The S3 server cannot be reached: ${messageOf(cause)}`,
      );
    } finally {
      clearTimeout(timer);
      this.underWay.delete(call);
    }
  }
}
