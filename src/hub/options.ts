export interface S3Options {
  /** As in https://s3.eu-west-1.amazonaws.com or http://127.0.0.1:9000. Buckets are addressed by path. */
  endpoint: string;
  /** It is created if it is absent. */
  bucket: string;
  accessKeyId: string;
  secretAccessKey: string;
  /** For temporary credentials. */
  sessionToken?: string;
  /** The default is the one that the endpoint or the server names, else us-east-1. */
  region?: string;
}

export interface HubOptions {
  /** The folder of the SQLite database and the local blobs. The default is `.promptpack`. */
  data?: string;
  /** A `postgres://` URL, or `sqlite:` and a path, in place of the database in `data`. */
  databaseUrl?: string;
  /** A folder for the blobs, in place of the one in `data`. */
  blobRoot?: string;
  s3?: S3Options;
  /** How long one compile may run, in milliseconds. The default is 10,000; a render gets a fifth of it. */
  timeLimitMs?: number;
  /** How long the database or the storage may take to answer, in milliseconds. The default is 10,000. */
  ioTimeoutMs?: number;
  /** How many requests a minute each key may make of one server. The default is 1,000,000. */
  rateLimit?: number;
  /** How many sign-ins a minute may fail from one address. The default is 600. */
  signInLimit?: number;
  /** The private addresses that webhooks may reach, such as `10.0.0.7` or `10.1.0.0/16`. The default is none. */
  webhookAllow?: string[];
  /** Hears of a failure that belongs to no call, such as a lost idle connection. The default prints it. */
  onError?(error: unknown): void;
}
