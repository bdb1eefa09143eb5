import { HubError } from "../client/hub-error.js";
import type { HubOptions, S3Options } from "./options.js";

type Env = Record<string, string | undefined>;

export type LogLevel = "info" | "warn" | "error" | "silent";

export interface ServerSettings {
  /** A key with all rights, to register at the start. */
  adminKey?: string;
  /** Where promptdb's routes are. The default is `/api/v1`. */
  apiPrefix?: string;
  /** Whether there is a `/metrics`. The default is true. */
  metrics?: boolean;
  /** The default is "info", which logs each request. */
  logLevel?: LogLevel;
}

const FLAGS = { true: true, 1: true, yes: true, on: true, false: false, 0: false, no: false, off: false };
const LEVELS: Record<string, LogLevel> = {
  debug: "info",
  info: "info",
  warn: "warn",
  warning: "warn",
  error: "error",
  critical: "error",
  silent: "silent",
};

// No message quotes a value, which may hold a password.
const invalid = (name: string, rule: string): HubError => new HubError("hub-invalid", `${name} ${rule}.`);

/** Our name for a setting if it has a value, else promptdb's. */
const nameOf = (env: Env, setting: string): string =>
  `${env[`PROMPTPACK_${setting}`] ? "PROMPTPACK" : "PROMPTDB"}_${setting}`;

function choice<Value>(env: Env, name: string, choices: Record<string, Value>): Value | undefined {
  const given = env[name]?.trim().toLowerCase();
  if (!given) return;
  if (!Object.hasOwn(choices, given)) throw invalid(name, `must be one of: ${Object.keys(choices).join(", ")}`);
  return choices[given];
}

function required(env: Env, name: string, because: string): string {
  const value = env[name];
  if (!value) throw invalid(name, `must be set, because ${because}`);
  return value;
}

function wholeNumber(env: Env, name: string, unit: string): number | undefined {
  const given = env[name];
  if (given && !/^[1-9]\d{0,8}$/.test(given)) throw invalid(name, `must be a whole number of ${unit}`);
  return given ? Number(given) : undefined;
}

function databaseUrl(env: Env): string | undefined {
  const name = nameOf(env, "DATABASE_URL");
  const url = env[name] || undefined;
  if (url && !/^(?:postgres|postgresql|sqlite)(?:\+\w+)?:/.test(url))
    throw invalid(name, "must be a postgres:// URL, or sqlite: and a path");
  return url;
}

function endpointOf(name: string, url: string): string {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) throw invalid(name, "must be an http:// or https:// URL");
  return url;
}

function ownS3(env: Env): S3Options | undefined {
  const given = ["ENDPOINT", "BUCKET", "ACCESS_KEY_ID", "SECRET_ACCESS_KEY"].find((key) => env[`PROMPTPACK_S3_${key}`]);
  if (!given) return;
  const read = (key: string): string => required(env, `PROMPTPACK_S3_${key}`, `PROMPTPACK_S3_${given} is`);
  return {
    endpoint: endpointOf("PROMPTPACK_S3_ENDPOINT", read("ENDPOINT")),
    bucket: read("BUCKET"),
    accessKeyId: read("ACCESS_KEY_ID"),
    secretAccessKey: read("SECRET_ACCESS_KEY"),
    sessionToken: env.PROMPTPACK_S3_SESSION_TOKEN || undefined,
    region: env.PROMPTPACK_S3_REGION || undefined,
  };
}

function promptdbS3(env: Env): S3Options | undefined {
  if (!choice(env, "PROMPTDB_STORAGE_BACKEND", { local: false, minio: true })) return;
  const read = (key: string): string => required(env, `PROMPTDB_MINIO_${key}`, "PROMPTDB_STORAGE_BACKEND is minio");
  const host = read("ENDPOINT");
  const scheme = choice(env, "PROMPTDB_MINIO_SECURE", FLAGS) ? "https" : "http";
  return {
    endpoint: endpointOf("PROMPTDB_MINIO_ENDPOINT", host.includes("://") ? host : `${scheme}://${host}`),
    bucket: env.PROMPTDB_MINIO_BUCKET || "promptdb",
    accessKeyId: read("ACCESS_KEY"),
    secretAccessKey: read("SECRET_KEY"),
  };
}

/** Where a hub keeps its data, from the `PROMPTPACK_` variables, else the `PROMPTDB_` ones. */
export function hubOptionsFromEnv(env: Env): HubOptions {
  return {
    databaseUrl: databaseUrl(env),
    blobRoot: env[nameOf(env, "BLOB_ROOT")] || undefined,
    s3: ownS3(env) ?? promptdbS3(env),
    timeLimitMs: wholeNumber(env, "PROMPTPACK_TIME_LIMIT_MS", "milliseconds"),
    ioTimeoutMs: wholeNumber(env, "PROMPTPACK_IO_TIMEOUT_MS", "milliseconds"),
    rateLimit: wholeNumber(env, "PROMPTPACK_RATE_LIMIT", "requests a minute"),
    signInLimit: wholeNumber(env, "PROMPTPACK_SIGN_IN_LIMIT", "failures a minute"),
    webhookAllow: env.PROMPTPACK_WEBHOOK_ALLOW?.match(/[^\s,]+/g) ?? undefined,
  };
}

export function serverSettingsFromEnv(env: Env): ServerSettings {
  const prefixName = nameOf(env, "API_PREFIX");
  const prefix = env[prefixName] ? env[prefixName].replace(/\/$/, "") : undefined;
  if (prefix && (!/^(?:\/\w[\w.-]*)+$/.test(prefix) || prefix === "/api/hub"))
    throw invalid(prefixName, "must be a path such as /api/v1, and not /api/hub");
  return {
    adminKey: env.PROMPTPACK_ADMIN_KEY?.trim() || undefined,
    apiPrefix: prefix,
    metrics: choice(env, nameOf(env, "ENABLE_METRICS"), FLAGS),
    logLevel: choice(env, nameOf(env, "LOG_LEVEL"), LEVELS),
  };
}
